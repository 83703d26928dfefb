/** Why a handshake failed, in either role. */
export type Trouble =
  | 'not-tls'
  | 'no-common-ground'
  | 'untrusted'
  | 'out-of-date'
  | 'wrong-name'
  | 'wrong-purpose'
  | 'no-certificate'
  | 'ours-refused'
  | 'silent'
  | 'broken-off';

/** By the codes of Node and OpenSSL. The first that fits counts. An alert is the other side's complaint. */
const TROUBLES: [RegExp, Trouble][] = [
  [/ALERT_.*(CERTIFICATE|UNKNOWN_CA|ACCESS_DENIED)/, 'ours-refused'],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|HTTP_REQUEST|UNKNOWN_PROTOCOL/, 'not-tls'],
  [/PROTOCOL|VERSION_TOO_LOW|NO_SHARED|HANDSHAKE_FAILURE|INSUFFICIENT_SECURITY|TOO_SMALL|LEGACY/, 'no-common-ground'],
  [/DID_NOT_RETURN_A_CERTIFICATE/, 'no-certificate'],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, 'out-of-date'],
  [/ALTNAME/, 'wrong-name'],
  [/INVALID_PURPOSE/, 'wrong-purpose'],
  [/CERT|UNABLE_TO_VERIFY|INVALID_CA/, 'untrusted'],
  [/TIMEDOUT|TIMEOUT/, 'silent'],
];

export const troubleOf = (code: string): Trouble => TROUBLES.find(([codes]) => codes.test(code))?.[1] ?? 'broken-off';
