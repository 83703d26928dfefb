import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { isLoopback, type WebConfig } from '../app/config/schema.js';

const EVERY_INTERFACE = ['0.0.0.0', '::'];

/** How the page is reached. */
export interface Address {
  /** Whether the browser speaks TLS, to this server or to the proxy. */
  isSecure: boolean;
  originAt(port: number): string;
  /** Any port will do, since a tunnel changes it. It is the name that gives DNS rebinding away. */
  isOwnHost(host: string): boolean;
  isOwnOrigin(origin: string, host: string): boolean;
}

export function addressOf({ host, proxy }: WebConfig, cert?: Buffer): Address {
  const certificate = cert && new X509Certificate(cert);
  const scheme = certificate ? 'https' : 'http';
  const isCertified = (name: string): boolean =>
    !!(isIP(name) ? certificate?.checkIP(name) : certificate?.checkHost(name));
  const bound = EVERY_INTERFACE.includes(host) ? hostname() : host;
  const certified = [...(certificate?.subjectAltName ?? '').matchAll(/(?:DNS|IP Address):([\w.:-]+)/g)].map(
    ([, name]) => name!,
  );
  // The link has to bear a name that the browser will find in the certificate.
  const shown = [bound, ...certified].find(isCertified) ?? bound;
  const names = [bound.toLowerCase(), proxy && new URL(proxy).hostname];
  return {
    isSecure: !!(certificate ?? proxy),
    originAt: (port) => proxy ?? `${scheme}://${isIP(shown) === 6 ? `[${shown}]` : shown}:${port}`,
    isOwnHost(given) {
      const name = URL.parse(`${scheme}://${given}`)?.hostname;
      if (!name) return false;
      const bare = name.replace(/^\[|\]$/g, '');
      return names.includes(name) || names.includes(bare) || isLoopback(bare) || isCertified(bare);
    },
    isOwnOrigin: (origin, given) => origin === proxy || origin === URL.parse(`${scheme}://${given}`)?.origin,
  };
}
