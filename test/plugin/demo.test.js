import { expect, test } from "vitest";
import { repository, runNode } from "./support/project.js";

test("the demo shows context lost without the plugin, and kept with it", async () => {
  const output = await runNode(["playground/start.mjs"], repository);
  const [without, withPlugin] = output.split("With the plugin");
  const ownSightings = (text) => text.match(/^(\w+) after .* sees \1$/gm) ?? [];
  expect(ownSightings(without)).toHaveLength(0);
  expect(ownSightings(withPlugin)).toHaveLength(6);
  expect(withPlugin).toMatch(/unrelated timer +sees no user/);
});
