import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { GenericSchema } from 'valibot'
import { check } from '../../lib/mash/check.ts'
import { readJson, type MashPlace } from './json-body.ts'
import type { Services } from './services.ts'

export interface Call<Body = unknown, Query = unknown> extends Services {
  request: FastifyRequest
  reply: FastifyReply
  /** Empty on an open route. */
  user: string
  /** The server's own address, with no slash at its end. */
  base: string
  params: Partial<Record<string, string>>
  query: Query
  body: Body
}

/** One entry serves the route, checks its input and describes it in OpenAPI. */
export interface Route<Body = unknown, Query = unknown> {
  method: 'GET' | 'POST' | 'DELETE'
  url: string
  name: string
  summary: string
  /** Needs no token. */
  open?: boolean
  /** Editors call it all the time, so success is logged only at the `debug` level. */
  quiet?: boolean
  query?: GenericSchema<Query>
  /** The handler reads `bytes` itself. */
  body?: GenericSchema<Body> | 'bytes'
  /** The handler then checks the body, with `validateMash`, whose refusals are more exact than its schema's. */
  mash?: MashPlace
  /** For each status, a schema of JSON or a media type. */
  answers: Record<number, GenericSchema | string>
  handle(call: Call<Body, Query>): unknown
}

export function route<Body, Query>(definition: Route<Body, Query>): Route {
  return definition
}

declare module 'fastify' {
  interface FastifyContextConfig {
    route?: Route
  }
  interface FastifyRequest {
    user: string
  }
}

export function addRoute(app: FastifyInstance, definition: Route, services: Services): void {
  const { method, url, mash } = definition
  const { limits, publicUrl } = services.settings
  const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const { user, query } = request
    if (definition.query) check(definition.query, query, 'The query', 'invalid_request')
    let body: unknown
    if (typeof definition.body === 'object') {
      body = await readJson(request.raw, mash, limits)
      if (!mash) check(definition.body, body, 'The body', 'invalid_request')
    }
    const base = publicUrl ?? `http://${request.host}`
    const params = request.params as Call['params']
    return definition.handle({ ...services, request, reply, user, base, params, query, body })
  }
  // The automatic HEAD route would read a whole file, or hold a stream of events open, just to drop it.
  app.route({
    method: method === 'GET' ? ['GET', 'HEAD'] : method,
    url,
    config: { route: definition },
    handler,
  })
}
