import "keepctx/polyfill";
