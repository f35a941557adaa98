import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { NextApiRequest, NextApiResponse } from "next";
import { fulfil } from "#app";

export async function routeHandler(request: Request) {
  const result = await fulfil(await request.json());
  return result instanceof ReadableStream ? new Response(result) : Response.json(result);
}

export async function apiHandler(req: NextApiRequest, res: NextApiResponse) {
  const result = await fulfil(req.body);
  if (result instanceof ReadableStream) await pipeline(Readable.fromWeb(result as any), res);
  else res.json(result);
}
