// Through keepctx/loader, called as Turbopack calls it. test/packages/projects runs Next.js itself.
import loader from "keepctx/loader";
import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

const TASK = "ctx.callAsync(1, async () => { await 0; })";
const ON = { "next.config.js": "export default { reactCompiler: true };" };

async function load(code, { files = ON, file = "page.jsx", options = {}, ...context } = {}) {
  const project = await createProject(files);
  const seen = { warnings: [] };
  const loaderContext = {
    rootContext: project.root,
    resourcePath: project.path(file),
    target: "web",
    getOptions: () => options,
    addDependency() {},
    emitWarning: (warning) => seen.warnings.push(warning.code),
    callback: (_, result) => (seen.isRewritten = result !== code),
    ...context,
  };
  loader.call(loaderContext, code);
  return seen;
}

const SPARED = { isRewritten: false, warnings: ["KEEPCTX_REACT_COMPILER"] };
const REWRITTEN = { isRewritten: true, warnings: [] };
const COMPONENT = `function Page() { ${TASK}; return <p />; }`;

test.each([
  COMPONENT,
  `const Page = () => <p onClick={() => ${TASK}} />;`,
  `function useUser() { React.useEffect(() => void ${TASK}); }`,
  `export default memo(() => <>{${TASK}}</>);`,
  `const hooks = { useUser: () => useMemo(() => ${TASK}) };`,
  `function create() { return function Inner() { ${TASK}; return <p />; }; }`,
  `function helper() { "use memo"; ${TASK}; }`,
])("spares %s", async (code) => {
  expect(await load(code)).toEqual(SPARED);
});

test.each([
  `const load = () => ${TASK}; const Page = () => <p onClick={load} />;`,
  `function Page() { "use no memo"; ${TASK}; return <p />; }`,
  `async function Page() { await ${TASK}; return <p />; }`,
  `function Store() { ${TASK}; }`,
  `function useUser() { return ${TASK}; }`,
  `function render() { ${TASK}; return <p />; }`,
  `${TASK}; function Page() { const other = async () => { await 0; }; return <p />; }`,
])("rewrites %s", async (code) => {
  expect(await load(code)).toEqual(REWRITTEN);
});

test("rewrites the rest of a file that has a component to spare", async () => {
  expect(await load(`${TASK}; ${COMPONENT}`)).toEqual({ ...SPARED, isRewritten: true });
});

test("says nothing of a function that is exempt", async () => {
  const code = `// keepctx-ignore\n${COMPONENT}`;
  expect(await load(code)).toEqual({ isRewritten: false, warnings: [] });
});

test('under "all", only the first file draws the warning', async () => {
  const options = { asyncFunctions: "all" };
  expect(await load(COMPONENT, { options })).toEqual(SPARED);
  expect(await load(COMPONENT, { options })).toEqual({ ...SPARED, warnings: [] });
});

const LISTED = { "package.json": '{ "devDependencies": { "babel-plugin-react-compiler": "1" } }' };
const inWebpack = (...later) => ({
  _compiler: {},
  loaders: [...later, {}],
  loaderIndex: later.length,
});
const swc = (reactCompiler) => ({ path: "builtin:swc-loader", options: { reactCompiler } });

test.each([
  ["a project that only lists it", { files: LISTED }, SPARED],
  ["a project without it", { files: {} }, REWRITTEN],
  [
    "a config that turns it off",
    { files: { ...LISTED, "next.config.ts": "reactCompiler: false" } },
    REWRITTEN,
  ],
  [
    "a config that has it in a comment",
    { files: { "next.config.mjs": "  // reactCompiler: true" } },
    REWRITTEN,
  ],
  ["the server's build", { target: "node" }, REWRITTEN],
  ["a dependency", { file: "node_modules/ui/index.jsx" }, REWRITTEN],
  [
    "webpack, ahead of Babel",
    { files: LISTED, ...inWebpack({ path: "/babel-loader/a.js" }) },
    SPARED,
  ],
  ["webpack, after Babel", { files: LISTED, ...inWebpack() }, REWRITTEN],
  ["Rspack, ahead of SWC's compiler", inWebpack(swc(true)), SPARED],
  ["Rspack, ahead of SWC alone", inWebpack(swc(false)), REWRITTEN],
])("knows whether the compiler follows in %s", async (_, settings, expected) => {
  expect(await load(COMPONENT, settings)).toEqual(expected);
});
