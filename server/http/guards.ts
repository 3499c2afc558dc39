import cors from '@fastify/cors'
import rateLimit from '@fastify/rate-limit'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { revisionHeader } from '../../lib/api/wire.ts'
import { HttpError } from './errors.ts'
import { isLoopback, type ServerSettings } from './settings.ts'
import { verifyToken } from './tokens.ts'

export const localUser = 'local'

/** Lets the hosted editor fetch `apis.json`, which hands it the token. No other route reads it. */
export const tokenCookie = 'media-masher-token'

export function tokenOf({ headers, routeOptions }: FastifyRequest): string | undefined {
  const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1]
  if (bearer || routeOptions.config.route?.name !== 'apis') return bearer
  return new RegExp(`(?:^|; *)${tokenCookie}=([\\w.-]+)`).exec(headers.cookie ?? '')?.[1]
}

/** The modules, and files whose URL is itself the permission, may be read from any page. */
function isForAnyPage({ url }: FastifyRequest): boolean {
  return /^\/(client|lib|api\/files)\//.test(url)
}

/** With no tokens, only this keeps out other sites' pages, and other sites' names that resolve to loopback. */
function checkLocal(request: FastifyRequest, { origins, publicUrl }: ServerSettings): void {
  const { host = '', origin } = request.headers
  if (!isLoopback(host.replace(/:\d+$/, '')) || /[^\w.:[\]-]/.test(host))
    throw new HttpError(403, 'forbidden_host', `This server answers only to localhost, and not to "${host}"`)
  const own = [`http://${host}`, publicUrl && new URL(publicUrl).origin]
  if (origin === undefined || [...own, ...origins].includes(origin) || isForAnyPage(request)) return
  throw new HttpError(
    403,
    'forbidden_origin',
    `Pages of ${origin} may not use this server. MEDIA_MASHER_ORIGINS lists those that may.`,
  )
}

async function rateGuard(
  app: FastifyInstance,
  max: number,
): Promise<(request: FastifyRequest) => Promise<number>> {
  await app.register(rateLimit, { global: false })
  const count = app.createRateLimit({
    max,
    timeWindow: 60_000,
    keyGenerator: ({ user, ip }) => (user ? `user ${user}` : `address ${ip}`),
  })
  return async (request) => {
    const verdict = await count(request)
    return !verdict.isAllowed && verdict.isExceeded ? Math.max(1, verdict.ttlInSeconds) : 0
  }
}

/** Decides, before any body is read, whether a request may come in and whose it is. */
export async function addGuards(app: FastifyInstance, settings: ServerSettings): Promise<void> {
  const { secret, origins, requestsPerMinute } = settings
  app.decorateRequest('user', '')
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('x-content-type-options', 'nosniff')
    if (!secret) checkLocal(request, settings)
    done()
  })

  await app.register(cors, {
    delegator: (request, done) =>
      done(null, {
        origin: isForAnyPage(request) || origins.includes('*') ? '*' : origins,
        methods: ['GET', 'HEAD', 'POST', 'DELETE'],
        exposedHeaders: [
          revisionHeader,
          'accept-ranges',
          'content-range',
          'content-disposition',
          'retry-after',
        ],
        maxAge: 7200,
        strictPreflight: false,
      }),
  })

  const secondsToWait = Number.isFinite(requestsPerMinute)
    ? await rateGuard(app, requestsPerMinute)
    : undefined
  app.addHook('onRequest', async (request, reply) => {
    const { route } = request.routeOptions.config
    if (!route || route.open) return
    const identified = (async () => {
      request.user = secret ? await verifyToken(tokenOf(request), secret) : localUser
    })()
    await identified.catch(() => undefined)
    const wait = await secondsToWait?.(request)
    if (wait) {
      reply.header('retry-after', wait)
      const message = `Past the "requestsPerMinute" limit of ${requestsPerMinute}. Try again in ${wait} s.`
      throw new HttpError(429, 'rate_limited', message)
    }
    await identified
  })
}
