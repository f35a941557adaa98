/** Each task runs with its own name as the context's value. */
export const TASKS = ["Ada", "Grace", "Linus"];
