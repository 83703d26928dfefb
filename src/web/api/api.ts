import { Hono } from 'hono';
import { casesApi } from './cases.js';
import type { Env } from './context.js';
import { decisionsApi } from './decisions.js';
import { errandsApi } from './errands.js';
import { imagesApi } from './images.js';
import { pullsApi } from './pulls.js';
import { statusApi } from './status.js';
import { surfaceApi } from './surface.js';

/** Everything under /api. */
export const api = new Hono<Env>();

for (const routes of [decisionsApi, imagesApi, surfaceApi, pullsApi, casesApi, errandsApi, statusApi])
  api.route('/', routes);
