import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import send from '@fastify/send'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { ApiOptions } from '../../lib/api/options.ts'
import { unlessMissing } from '../store/files.ts'
import { notFound } from './errors.ts'
import { tokenCookie } from './guards.ts'
import type { ServerSettings } from './settings.ts'
import { verifyToken } from './tokens.ts'

/** The built files that the server hosts and runs. */
export interface Site {
  cli: string
  index: string
  client: string
  lib: string
  /** The back ends that ship with the editor: its fonts and shapes. */
  apis: ApiOptions[]
  /** The mash that a new user starts with, as JSON. */
  sample: string
}

/** A build has its parts side by side. Installed, they are packages. The source runs on the last build. */
export async function findSite(): Promise<Site> {
  const here = fileURLToPath(import.meta.url)
  const dist = process.env.MEDIA_MASHER_DIST ?? join(here, '../../../dist')
  const server = here.endsWith('.ts') ? join(dist, 'server') : dirname(here)
  const part = (name: string): string => {
    const beside = join(server, '..', name)
    if (existsSync(beside)) return beside
    try {
      return dirname(createRequire(here).resolve(`@mashermedia/${name}/package.json`))
    } catch {
      throw new Error(`The server hosts the editor, so it needs the @mashermedia/${name} package beside it`)
    }
  }
  const client = part('client')
  const json = (name: string): Promise<string | undefined> =>
    readFile(join(client, 'json', name), 'utf8').catch(unlessMissing)
  return {
    cli: join(server, 'cli.js'),
    index:
      [server, dirname(server)].map((folder) => join(folder, 'index.html')).find(existsSync) ??
      join(server, 'index.html'),
    client,
    lib: part('lib'),
    apis: JSON.parse((await json('apis.json')) ?? '[]') as ApiOptions[],
    sample: (await json('sample.json')) ?? '{}',
  }
}

async function sendFile(
  request: FastifyRequest,
  reply: FastifyReply,
  root: string,
  path: string,
): Promise<FastifyReply> {
  const file = await send(request.raw, path, { root, index: false })
  if (file.type === 'directory' || (file.type === 'error' && file.statusCode !== 416))
    throw notFound('file', request.url.split('?')[0] ?? '')
  return reply.code(file.statusCode).headers(file.headers).send(file.stream)
}

export function hostSite(
  app: FastifyInstance,
  site: Site,
  { secret, origins, publicUrl }: ServerSettings,
): void {
  for (const part of ['client', 'lib'] as const)
    app.get<{ Params: { '*': string } }>(`/${part}/*`, (request, reply) =>
      sendFile(request, reply, site[part], encodeURI(request.params['*'])),
    )

  for (const url of ['/', '/index.html'])
    app.get<{ Querystring: { token?: unknown } }>(url, async (request, reply) => {
      const { token, ...rest } = request.query
      if (secret && typeof token === 'string') {
        await verifyToken(token, secret)
        const { pathname, protocol } = new URL(`${publicUrl ?? 'http://localhost'}/api/apis.json`)
        const flags = `HttpOnly; SameSite=Lax${protocol === 'https:' ? '; Secure' : ''}`
        const query = new URLSearchParams(rest).toString()
        reply.header('set-cookie', `${tokenCookie}=${token}; Path=${pathname}; ${flags}`)
        return reply.header('cache-control', 'no-store').redirect(query ? `./?${query}` : './')
      }
      reply.header('content-security-policy', ["frame-ancestors 'self'", ...origins].join(' '))
      return sendFile(request, reply, dirname(site.index), 'index.html')
    })
}
