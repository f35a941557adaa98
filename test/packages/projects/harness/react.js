/**
 * A component that shows whether React Compiler compiled it: if not, `load` is new at each render,
 * and its effect runs again. It imports `probe` from `probeFile`.
 */
export const counterSource = (probeFile) => `
  import { useEffect, useState } from "react";
  import { probe } from "${probeFile}";

  const loads = [];

  export function Counter() {
    const [renders, setRenders] = useState(0);
    const [report, setReport] = useState("");
    const load = async () => {
      loads.push(await probe());
      setReport(loads.at(-1));
    };
    const [first] = useState(() => load);
    useEffect(() => {
      if (renders === 0) load().then(() => setRenders(1));
    }, [renders, load]);
    return <p>{renders > 0 && \`\${first === load ? "compiled" : "not compiled"} \${report}\`}</p>;
  }`;
