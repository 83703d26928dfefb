import { fileURLToPath } from 'node:url';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { except } from 'hono/combine';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { causeOf, isUsageError, causeForLog } from '../app/errors.js';
import type { Node } from '../app/node.js';
import type { Desk } from '../app/serve/desk.js';
import { PAGE_FOLDER } from '../common/package-files.js';
import { LOCKED_STYLE, ownSiteOnly, tokenRequired } from './access.js';
import type { Address } from './address.js';
import { api } from './api/api.js';
import type { Env } from './api/context.js';
import { UPLOAD_ROUTE } from './api/errands.js';
import { monitoring } from './monitoring.js';

const PUBLIC = fileURLToPath(PAGE_FOLDER);
const MAX_BODY_MB = 7;
const STATUSES: Record<string, ContentfulStatusCode> = {
  NotFoundError: 404,
  GoneError: 409,
  PeerError: 502,
  BlockedError: 503,
  CaseTrouble: 503,
};
const [SELF, NONE] = [["'self'"], ["'none'"]];

const HEADERS = {
  contentSecurityPolicy: { defaultSrc: SELF, objectSrc: NONE, baseUri: NONE, formAction: SELF, frameAncestors: NONE },
  xFrameOptions: 'DENY',
  // It would bind every other service of the same host name.
  strictTransportSecurity: false,
};

function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof HTTPException) return error.status;
  return isUsageError(error) ? 400 : (STATUSES[error.name] ?? 500);
}

/** Everything that the server answers. */
export function routesFor(node: Node, desk: Desk, token: string, address: Address): Hono<Env> {
  const app = new Hono<Env>();
  app.use(secureHeaders(HEADERS), async (c, next) => {
    c.set('node', node);
    c.set('desk', desk);
    await next();
    c.res.headers.set('Cache-Control', 'no-store');
  });
  app.use(ownSiteOnly(address));
  app.get('/locked.css', (c) => c.body(LOCKED_STYLE, 200, { 'Content-Type': 'text/css' }));
  app.route('/', monitoring);

  // Only the routes above this line are open to all.
  app.use(tokenRequired(token, address));
  const limited = bodyLimit({
    maxSize: MAX_BODY_MB * 2 ** 20,
    onError: (c) => c.json({ error: `The request is larger than ${MAX_BODY_MB} MB. Send it in parts.` }, 413),
  });
  app.use(except((c) => UPLOAD_ROUTE.test(c.req.path), limited));
  app.route('/api', api);
  app.get('*', serveStatic({ root: PUBLIC }));

  app.notFound((c) => c.json({ error: 'There is no such route. See docs/api.md.' }, 404));
  app.onError((error, c) => {
    const status = statusOf(error);
    // The address stays out of the log: it may hold the token or an IPP.
    if (status === 500 && !c.req.raw.signal.aborted)
      node.log.error(`A request from the page failed: ${causeForLog(error)}`);
    return c.json({ error: causeOf(error) }, status);
  });
  return app;
}
