import { Hono, type Context } from 'hono';
import { z } from 'zod';
import { cancelPull, listPulls, patientsOfPull, queuePull, retryPull } from '../../app/pull/control.js';
import { lookUp } from '../../app/pull/look-up.js';
import { mergeAsks } from '../../app/pull/worklist/merge.js';
import { parseTypedList, parseWorklist } from '../../app/pull/worklist/worklist.js';
import { bodyOf, operatorOf, type Env } from './context.js';

const day = z.string().regex(/^\d{4}-\d\d-\d\d$/);
const wish = z
  .strictObject({
    side: z.enum(['left', 'right', 'both']).optional(),
    group: z.enum(['P', 'N']).optional(),
    note: z
      .string()
      .regex(/^\P{Cc}*$/u, 'Keep it on one line')
      .optional(),
  })
  .default({});
const row = z.strictObject({
  ipp: z.string(),
  wish,
  dates: z.strictObject({ from: day, to: day }).optional(),
  studyUid: z.string().optional(),
});
const request = z.strictObject({
  ipps: z.array(z.string()).default([]),
  rows: z.array(row).optional(),
  wish,
  date: z.string().optional(),
  studyUid: z.string().optional(),
  description: z.string().optional(),
  peer: z.string().optional(),
});
const list = z.union(
  [z.strictObject({ text: z.string() }), z.strictObject({ name: z.string().max(255), base64: z.string() })],
  'Give text, or name and base64',
);

const idOf = (c: Context<Env>): number => Number(c.req.param('id'));

export const pullsApi = new Hono<Env>()
  .get('/pulls', (c) => c.json(listPulls(c.var.node)))
  .post('/pulls', async (c) => c.json(await queuePull(c.var.node, await bodyOf(c, request), operatorOf(c))))
  .post('/pulls/find', async (c) => c.json(await lookUp(c.var.node, await bodyOf(c, request), operatorOf(c))))
  .post('/pulls/list', async (c) => {
    const body = await bodyOf(c, list);
    const { asks, ignored, notices } = await ('text' in body
      ? parseTypedList(body.text)
      : parseWorklist(Buffer.from(body.base64, 'base64'), body.name));
    return c.json({ asks: mergeAsks(asks), ignored, notices });
  })
  .get('/pulls/:id{[0-9]+}', (c) => c.json(patientsOfPull(c.var.node, idOf(c))))
  .post('/pulls/:id{[0-9]+}/cancel', (c) => c.json(cancelPull(c.var.node, idOf(c))))
  .post('/pulls/:id{[0-9]+}/retry', (c) => c.json(retryPull(c.var.node, idOf(c), operatorOf(c))));
