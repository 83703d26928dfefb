import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import path from 'node:path';

/** Makes NAME.pem and NAME.key in `folder`: ca signs node, pacs and expired, and stranger signs itself. */
export function makeCertificates(folder: string) {
  const openssl = (line: string) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  const request = (name: string) =>
    `req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -subj /CN=${name}`;
  for (const name of ['ca', 'stranger']) openssl(`${request(name)} -x509 -out ${name}.pem`);
  writeFileSync(path.join(folder, 'names'), 'subjectAltName=IP:127.0.0.1,DNS:pacs.test');
  for (const [name, days] of Object.entries({ node: 1, pacs: 1, expired: -1 })) {
    openssl(`${request(name)} -out request`);
    openssl(`x509 -req -in request -CA ca.pem -CAkey ca.key -days ${days} -extfile names -out ${name}.pem`);
  }
}
