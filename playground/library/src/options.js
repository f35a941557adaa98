export const options = { wrappers: ["defineJob"] };
