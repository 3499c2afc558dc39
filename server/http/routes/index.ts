import * as v from 'valibot'
import type { ApiMethod, ApiOptions } from '../../../lib/api/options.ts'
import { HttpError } from '../errors.ts'
import { tokenOf } from '../guards.ts'
import { route, type Route } from '../route.ts'
import { apiOptions } from '../schemas.ts'
import { encodeRoutes } from './encode.ts'
import { fileRoute } from './files.ts'
import { libraryRoutes } from './library.ts'
import { uploadRoutes } from './upload.ts'

const methods: ApiMethod[] = ['find', 'mash', 'add', 'remove', 'rename', 'upload', 'proxy', 'encode']

const apis = route({
  method: 'GET',
  url: '/api/apis.json',
  name: 'apis',
  summary: "The back ends for the element's apis attribute: this server, and the bundled fonts and shapes",
  answers: { 200: v.array(apiOptions) },
  handle({ request, user, base, site, settings }): ApiOptions[] {
    const endpoints = Object.fromEntries(methods.map((method) => [method, `${base}/api/${method}`]))
    const own: ApiOptions = { id: 'server', userId: user, endpoints }
    if (settings.secret) own.request = { init: { headers: { authorization: `Bearer ${tokenOf(request)}` } } }
    return [own, ...site.apis]
  },
})

/** Anyone may ask, so the answer is kept for a moment and gives no detail. */
const checks = new WeakMap<object, { until: number; passed: Promise<unknown> }>()

const health = route({
  method: 'GET',
  url: '/api/health',
  name: 'health',
  summary: 'Whether the database, the storage and Redis can be used',
  open: true,
  quiet: true,
  answers: { 200: v.object({ status: v.literal('ok') }) },
  async handle({ db, storage, queue, request }) {
    const parts = {
      'The database': () => db.get('SELECT count(*) FROM secrets'),
      'The storage': () => storage.check(),
      Redis: () => queue.check?.(),
    }
    const checkAll = async (): Promise<void> => {
      for (const [name, check] of Object.entries(parts)) {
        try {
          await check()
        } catch (err) {
          request.log.warn({ err }, 'a health check failed')
          throw new HttpError(503, 'unhealthy', `${name} cannot be used`)
        }
      }
    }
    let last = checks.get(db)
    if (!last || last.until < Date.now())
      checks.set(db, (last = { until: Date.now() + 1000, passed: checkAll() }))
    await last.passed
    return { status: 'ok' }
  },
})

const openApi = route({
  method: 'GET',
  url: '/api/openapi.json',
  name: 'openApi',
  summary: 'This description',
  open: true,
  answers: { 200: v.looseObject({ openapi: v.string() }) },
  handle: async ({ base }): Promise<object> => (await import('../openapi.ts')).describeApi(routes, base),
})

export const routes: readonly Route[] = [
  apis,
  ...libraryRoutes,
  ...uploadRoutes,
  ...encodeRoutes,
  fileRoute,
  health,
  openApi,
]
