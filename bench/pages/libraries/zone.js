/* global Zone */
import "zone.js";

export const run = (value, callback) =>
  Zone.current.fork({ name: "task", properties: { value } }).run(callback);
export const use = () => Zone.current.get("value");
