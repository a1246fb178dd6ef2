// An HTTP service: POST an order to /blend as JSON, and get the cheapest blend or the reason why there is none.
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ConeprogError } from 'coneprog';
import { BadOrder, blend, readOrder } from './blend.js';

const PORT = Number(process.env.PORT ?? 8080);
const DEADLINE_SECONDS = Number(process.env.DEADLINE_SECONDS ?? 2);
const MOST_BYTES = 1 << 20;

const HTTP_STATUS = { optimal: 200, infeasible: 422, unsolved: 503 };

/** The body, or nothing if it is too long. The rest of a long one is read and dropped. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= MOST_BYTES) chunks.push(chunk);
  }
  return bytes <= MOST_BYTES ? Buffer.concat(chunks).toString() : undefined;
}

async function answer(request: IncomingMessage, signal: AbortSignal): Promise<[number, object]> {
  if (request.method !== 'POST' || request.url !== '/blend')
    return [404, { reason: 'POST an order to /blend' }];
  try {
    const body = await readBody(request);
    if (body === undefined) return [413, { reason: `an order may have at most ${MOST_BYTES} bytes` }];
    const reply = await blend(readOrder(JSON.parse(body)), DEADLINE_SECONDS, signal);
    return [HTTP_STATUS[reply.status], reply];
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof BadOrder) return [400, { reason: error.message }];
    if (error instanceof ConeprogError) return [503, { status: 'unsolved', reason: error.message }];
    if (!signal.aborted) console.error(error);
    return [500, { reason: 'the service failed' }];
  }
}

const server = createServer(async (request, response) => {
  // A client that hangs up stops its solve.
  const hangUp = new AbortController();
  response.once('close', () => hangUp.abort());
  const [status, reply] = await answer(request, hangUp.signal);
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
});

server.listen(PORT, '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
