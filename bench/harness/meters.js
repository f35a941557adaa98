import { GCProfiler, getHeapStatistics } from "node:v8";
import { now } from "./clock.js";

/** Each starts to count, and gives a function that reads milliseconds, or megabytes allocated. */
export const METERS = {
  time() {
    const startedAt = now();
    return () => now() - startedAt;
  },
  memory() {
    const profiler = new GCProfiler();
    profiler.start();
    const before = getHeapStatistics().used_heap_size;
    return () => {
      let bytes = getHeapStatistics().used_heap_size - before;
      for (const { beforeGC, afterGC } of profiler.stop().statistics) {
        bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
      }
      return bytes / 1e6;
    };
  },
};
