import { toJsonSchema, type JsonSchema } from '@valibot/to-json-schema'
import type { GenericSchema } from 'valibot'
import { mashSchema } from '../../lib/mash/schema.ts'
import type { Route } from './route.ts'
import { encodeState, errorResponse, uploadedMedia } from './schemas.ts'

const definitions = {
  Mash: mashSchema,
  UploadedMedia: uploadedMedia,
  EncodeState: encodeState,
  Error: errorResponse,
}

const home = '#/components/schemas/'

/** The converter numbers each lazy schema as a definition of its own. None is recursive, so they go in place. */
function inline(value: unknown, defined: Record<string, unknown>): unknown {
  return JSON.parse(JSON.stringify(value), (_key, node: JsonSchema | null) => {
    const name = node?.$ref?.slice(home.length)
    return name === undefined || name in definitions ? node : inline(defined[name], defined)
  })
}

/** Describes the routes as OpenAPI 3.1. Rules that JSON Schema cannot state are left out of it. */
export function describeApi(routes: readonly Route[], base: string): object {
  const schemas: Record<string, unknown> = {}
  const convert = (schema: GenericSchema): JsonSchema => {
    const {
      $schema: _draft,
      $defs = {},
      ...json
    } = toJsonSchema(schema, {
      target: 'draft-2020-12',
      errorMode: 'ignore',
      definitions,
      overrideRef: ({ referenceId }) => home + referenceId,
    })
    for (const name of Object.keys(definitions)) schemas[name] ??= inline($defs[name], $defs)
    return inline(json, $defs) as JsonSchema
  }
  const content = (type: GenericSchema | string): object =>
    typeof type === 'string' ? { [type]: {} } : { 'application/json': { schema: convert(type) } }

  const paths: Record<string, Record<string, object>> = {}
  for (const { method, url, name, summary, open, query, body, answers } of routes) {
    const { properties = {}, required = [] } = query ? convert(query) : {}
    const parameters = [
      ...[...url.matchAll(/:(\w+)/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: { type: 'string' },
      })),
      ...Object.entries(properties).map(([name, schema]) => ({
        name,
        in: 'query',
        required: required.includes(name),
        schema,
      })),
    ]
    const successes = Object.entries(answers).map(
      ([status, type]) => [status, { description: 'Success', content: content(type) }] as const,
    )
    const operations = (paths[url.replace(/:(\w+)/g, '{$1}')] ??= {})
    operations[method.toLowerCase()] = {
      operationId: name,
      summary,
      parameters,
      security: open ? [] : undefined,
      requestBody: body && { content: content(body === 'bytes' ? '*/*' : body) },
      responses: {
        ...Object.fromEntries(successes),
        default: { description: 'Failure', content: content(errorResponse) },
      },
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Media Masher', version: '1' },
    servers: [{ url: base }],
    // A server on loopback with no secret needs no token.
    security: [{ token: [] }, {}],
    paths,
    components: {
      schemas,
      securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
    },
  }
}
