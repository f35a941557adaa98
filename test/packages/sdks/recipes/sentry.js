import * as Sentry from "@sentry/browser";
import { keepctxIntegration } from "keepctx/sentry";
import { options } from "./options.js";

Sentry.init({ ...options, integrations: [keepctxIntegration()] });
