import Fastify, { LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify'
import { HttpError, notFound, sendError } from './errors.ts'
import { addGuards } from './guards.ts'
import { addRoute } from './route.ts'
import { routes } from './routes/index.ts'
import type { Services } from './services.ts'
import { hostSite } from './site.ts'

export async function createApp(services: Services, log: FastifyBaseLogger): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: log,
    // Its own lines would hold signed URLs and tokens.
    logController: new LogController({ disableRequestLogging: true }),
    connectionTimeout: 120_000,
    return503OnClosing: false,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: sendError,
  })
  app.setErrorHandler(sendError)
  app.setNotFoundHandler(({ method, url }, reply) => {
    const [path = ''] = url.split('?')
    const allowed = ['GET', 'HEAD', 'POST', 'DELETE'].filter((each) =>
      app.findRoute({ method: each, url: path }),
    )
    if (!allowed.length) throw notFound('route', `${method} ${path}`)
    reply.header('allow', allowed.join(', '))
    throw new HttpError(405, 'wrong_method', `This route takes ${allowed.join(' or ')}, and not ${method}`)
  })

  await addGuards(app, services.settings)
  // Routes read their own bodies, whatever the client calls them.
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (_request, _payload, done) => done(null))
  app.addHook('onRequest', (request, reply, done) => {
    delete request.headers['content-type']
    if (request.routeOptions.config.route) reply.header('cache-control', 'no-store')
    done(services.stopping.aborted ? new HttpError(503, 'stopping', 'The server is stopping') : undefined)
  })
  app.addHook(
    'onResponse',
    ({ log, method, routeOptions, user }, { statusCode: status, elapsedTime }, done) => {
      const { quiet = false } = routeOptions.config.route ?? { quiet: true }
      const entry = {
        method,
        route: routeOptions.url,
        status,
        ms: Math.round(elapsedTime),
        user: user || undefined,
      }
      log[quiet && status < 400 ? 'debug' : 'info'](entry, 'request')
      done()
    },
  )

  hostSite(app, services.site, services.settings)
  for (const route of routes) addRoute(app, route, services)
  return app
}
