import { createHash, timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { html } from 'hono/html';
import type { Address } from './address.js';
import type { Env } from './api/context.js';

const LOCKED = html`<!doctype html>
  <html lang="en">
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="color-scheme" content="dark" />
    <title>shoulderdb</title>
    <link rel="stylesheet" href="/locked.css" />
    <h1>This page needs its link</h1>
    <p>
      It shows patients, so it opens only through a link with a token. Yours may have been revoked, or be the node's
      own, which changes at each start.
    </p>
    <p>
      Ask whoever runs the node for a personal link. There, <code>shoulderdb access add</code> makes one, and
      <code>shoulderdb status</code> gives the node's own.
    </p>
  </html>`;

export const LOCKED_STYLE =
  'body{max-width:34rem;margin:22vh auto;padding:0 1rem;font:15px/1.6 system-ui,sans-serif;color:#c5cbd3}h1{font-size:1.25rem}';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const isApi = (c: Context): boolean => c.req.path.startsWith('/api/');

/** Turns away what another site makes a browser send. */
export function ownSiteOnly(address: Address): MiddlewareHandler {
  return async (c, next) => {
    const { host = '', origin, 'sec-fetch-site': site = 'none' } = c.req.header();
    if (!address.isOwnHost(host)) {
      return c.json(
        { error: 'The node does not go by this host name. Use the link that `shoulderdb status` gives.' },
        403,
      );
    }
    // Images and links carry no Origin, and to a cookie every port of this machine is the same site.
    const isForeign =
      origin === undefined ? isApi(c) && !['none', 'same-origin'].includes(site) : !address.isOwnOrigin(origin, host);
    if (isForeign) return c.json({ error: 'Requests from other sites are refused. Use the page itself.' }, 403);
    return next();
  };
}

/** Admits the node's own token and personal ones. These are looked up each time, so a revoked one ends at once. */
export function tokenRequired(token: string, address: Address): MiddlewareHandler<Env> {
  const expected = digest(token);
  return async (c, next) => {
    const { links } = c.var.node.store;
    const isToken = (given?: string): boolean =>
      given !== undefined && (timingSafeEqual(digest(given), expected) || links.holderOf(given) !== undefined);
    // Browsers share cookies between ports, and two nodes on one machine must not lock each other out.
    const cookie = `shoulderdb-${new URL(c.req.url).port || 'default'}`;
    const inLink = c.req.query('token');
    const bearer = /^Bearer +(\S+)$/i.exec(c.req.header('Authorization') ?? '')?.[1];
    // A revoked link must not open under the name of whoever used the browser before.
    const admitted = (inLink === undefined ? [bearer, getCookie(c, cookie)] : [inLink]).find(isToken);
    if (admitted === undefined) {
      c.header('WWW-Authenticate', 'Bearer');
      if (!isApi(c)) return c.html(LOCKED, 401);
      return c.json(
        {
          error:
            'The token is missing or out of date. Open your personal link, or the one that `shoulderdb status` gives.',
        },
        401,
      );
    }
    c.set('person', links.holderOf(admitted) ?? null);
    if (inLink === undefined || c.req.path !== '/') return next();
    // A Strict cookie would be withheld after the redirect when the link is clicked on another site.
    setCookie(c, cookie, admitted, { httpOnly: true, sameSite: 'Lax', secure: address.isSecure });
    return c.redirect('/', 303);
  };
}
