// For a host that takes a source map only as a comment. It reads just the last such comment, so
// ours must lead through the map that the file had already.
import { readFileSync } from "node:fs";
import { basename, dirname, isAbsolute, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as maps from "@jridgewell/trace-mapping";
import type { SourceMap } from "magic-string";
import { findMapUrl } from "../../transform/internal.js";
import { acorn } from "./acorn.js";
import { toPosix } from "./files.js";

export interface MappedCode {
  code: string;
  /** The files that were read for it, or that were missing. */
  watchFiles: string[];
}

/** Appends `ownMap`, which leads from `code` to the `contents` of the file at `path`. */
export function withInlineMap(
  code: string,
  ownMap: SourceMap,
  {
    contents,
    path: file,
    source = basename(file),
  }: { contents: string; path: string; source?: string },
): MappedCode {
  const watchFiles: string[] = [];
  // A source is a URL, in which `#` and `%` have a meaning.
  let map = {
    ...ownMap,
    sources: [source.replace(/[%#?]/g, encodeURIComponent)],
  } as maps.EncodedSourceMap;
  const url = findMapUrl(contents, () => acorn.parse(contents, file, true));
  try {
    if (url) map = compose(map, readMap(url, file, watchFiles));
  } catch {
    // Packages often name a map that they do not ship. The file is then its own source.
  }
  const data = Buffer.from(JSON.stringify(map)).toString("base64");
  return { code: `${code}\n//# sourceMappingURL=data:application/json;base64,${data}`, watchFiles };
}

function readMap(url: string, file: string, watchFiles: string[]): maps.TraceMap {
  const [, type, data] = /^data:([^,]*),(.*)/.exec(url) ?? [];
  if (data !== undefined) {
    const isBase64 = type!.endsWith(";base64");
    return parseMap(isBase64 ? Buffer.from(data, "base64").toString() : decodeURIComponent(data));
  }
  const mapFile = fileURLToPath(new URL(url, pathToFileURL(file)));
  watchFiles.push(mapFile);
  const map = parseMap(readFileSync(mapFile, "utf8"));

  // Its paths start at its own folder, and those of an inline map at the file's.
  const folder = toPosix(relative(dirname(file), dirname(mapFile)));
  const move = (path: string) =>
    !folder || isAbsolute(path) || URL.canParse(path) ? path : `${folder}/${path}`;
  if (map.sourceRoot) map.sourceRoot = move(map.sourceRoot);
  else map.sources = map.sources.map((source) => source && move(source));
  return map;
}

const parseMap = (text: string) => maps.AnyMap(text.replace(/^\uFEFF/, ""));

/** Leaves the sources as they are written, for the host to resolve as it would have. */
export function compose(map: maps.EncodedSourceMap, input: maps.TraceMap): maps.EncodedSourceMap {
  if (maps.decodedMappings(input).every((line) => line.length === 0)) return map;
  const mappings = maps.decodedMappings(new maps.TraceMap(map)).map((segments) => {
    let last: Readonly<maps.SourceMapSegment> | null;
    return segments.flatMap(([column, , sourceLine, sourceColumn]) => {
      const traced = maps.traceSegment(input, sourceLine!, sourceColumn!);
      if (!traced || traced === last) return [];
      last = traced;
      return [[column, ...traced.slice(1)] as maps.SourceMapSegment];
    });
  });
  return maps.encodedMap(maps.presortedDecodedMap({ ...maps.decodedMap(input), mappings }));
}
