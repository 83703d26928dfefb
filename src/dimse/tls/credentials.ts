import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { faultName } from '../wire/fault.js';

export const MIN_TLS_VERSION = 'TLSv1.2';

/** Paths of PEM files. */
export interface TlsFiles {
  cert?: string;
  key?: string;
  ca?: string;
}

/** Their contents, as node:tls takes them. */
export interface Credentials extends TlsFiles {
  minVersion: typeof MIN_TLS_VERSION;
}

function parses(parse: () => unknown): boolean {
  try {
    parse();
    return true;
  } catch {
    return false;
  }
}

function readPem(file: string, setting: string, isKey: boolean): string {
  let pem: string;
  try {
    pem = readFileSync(file, 'utf8');
  } catch (error) {
    throw new Error(
      `${setting} cannot be read (${faultName(error)}). Check that ${file} exists, and that this user may read it.`,
      { cause: error },
    );
  }
  // Checked here, since OpenSSL takes any text as `ca`, and then trusts nobody.
  if (parses(() => (isKey ? createPrivateKey(pem) : new X509Certificate(pem)))) return pem;
  const [wanted, command] = isKey ? ['key without a passphrase', 'pkey'] : ['certificate', 'x509'];
  throw new Error(
    `${setting} is not a PEM ${wanted}. Check ${file}; \`openssl ${command}\` converts one, and \`openssl pkcs12\` unpacks a .pfx file.`,
  );
}

/** Reads and checks the files. `section` names them in errors, as in scp.tls. */
export function readCredentials(files: TlsFiles, section: string): Credentials {
  const [cert, key, ca] = (['cert', 'key', 'ca'] as const).map(
    (part) => files[part] && readPem(files[part], `${section}.${part}`, part === 'key'),
  );
  if (cert && key && !new X509Certificate(cert).checkPrivateKey(createPrivateKey(key))) {
    throw new Error(`${section}.key is not the key of ${section}.cert. Use the key that the certificate was made for.`);
  }
  const credentials = { cert, key, ca, minVersion: MIN_TLS_VERSION } as const;
  try {
    createSecureContext(credentials);
  } catch (error) {
    throw new Error(`${section} cannot be used (${faultName(error)}). Have a new key and certificate made.`, {
      cause: error,
    });
  }
  return credentials;
}
