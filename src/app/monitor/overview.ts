import type { AdmissionRules } from '../../scp/admission.js';
import { recentTroubles, type Trouble } from '../../store/log.js';
import type { Node } from '../node.js';
import { activityOf, type Activity } from './activity.js';
import { status, type Status } from './status.js';

const RECENT = 40;

interface Endpoint {
  aeTitle: string;
  host: string;
  port: number;
}

export interface Overview {
  status: Status;
  /** `routes` are the further AE titles that it answers to. */
  listener: Endpoint & { routes: string[]; admits: string[] };
  peers: (Endpoint & { name: string; url?: string })[];
  folders: { stateDir: string; dataDir: string };
  activity: Activity[];
  troubles: Trouble[];
}

function admitted(allow: AdmissionRules['allow']): string[] {
  if (allow === 'any') return ['Any sender, from any address'];
  if (allow === null) return ['Any sender on this machine'];
  if (allow.length === 0) return ['Nobody'];
  return allow.map(({ aeTitle, host }) => `${aeTitle ?? 'Any sender'} from ${host ?? 'any address'}`);
}

/** How the node is set up, and what it has done lately. */
export async function overview({ config, store }: Node): Promise<Overview> {
  const { aeTitle, host, port, routes, allow } = config.scp;
  return {
    status: await status(store),
    listener: { aeTitle, host, port, routes: Object.keys(routes), admits: admitted(allow) },
    peers: Object.entries(config.peers).map(([name, { aeTitle = '', host = '', port = 0, url }]) => ({
      name,
      aeTitle,
      host,
      port,
      url,
    })),
    folders: { stateDir: store.stateDir, dataDir: store.dataDir },
    activity: (await store.audit.recent(RECENT)).map(activityOf),
    troubles: await recentTroubles(store.stateDir, RECENT),
  };
}
