import { isIPv6, type AddressInfo } from 'node:net'
import type { FastifyInstance } from 'fastify'
import { version } from '../../ffmpeg/index.ts'
import { createLog } from '../queue/log.ts'
import { codeOf } from '../store/files.ts'
import { createApp } from './app.ts'
import type { RunningServer } from './index.ts'
import { openServices, startChores, type Defer } from './services.ts'
import { settleSettings, type ServerOptions, type ServerSettings } from './settings.ts'

/** How long requests that are under way get to finish. Docker waits ten seconds before it kills. */
const graceSeconds = 5

async function listen(app: FastifyInstance, { host, port }: ServerSettings): Promise<string> {
  try {
    await app.listen({ host, port })
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error
    throw new Error(`Port ${port} is in use. Choose another with --port.`, { cause: error })
  }
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : isIPv6(host) ? `[${host}]` : host
  return `http://${name}:${(app.server.address() as AddressInfo).port}`
}

async function stopListening(app: FastifyInstance): Promise<void> {
  const idle = setInterval(() => app.server.closeIdleConnections(), 50)
  const deadline = setTimeout(() => app.server.closeAllConnections(), graceSeconds * 1000)
  await app.close().finally(() => {
    clearInterval(idle)
    clearTimeout(deadline)
  })
}

export async function start(options: ServerOptions): Promise<RunningServer> {
  const settings = settleSettings(options)
  const log = createLog(settings.logLevel)
  const stopping = new AbortController()
  const closers: Parameters<Defer>[0][] = []
  const defer: Defer = (close) => closers.unshift(close)
  let closing: Promise<void> | undefined
  const closeAll = async (): Promise<void> => {
    stopping.abort()
    for (const close of closers) {
      try {
        await close()
      } catch (err) {
        log.error({ err }, 'stopping failed')
      }
    }
  }
  try {
    const [ffmpeg, services] = [await version(), await openServices(settings, stopping.signal, log, defer)]
    const app = await createApp(services, log)
    startChores(services, log, defer)
    defer(() => stopListening(app))
    const url = await listen(app, settings)
    log.info(
      { url, data: settings.data, ffmpeg: ffmpeg.text, workers: Boolean(settings.redis) },
      'server started',
    )
    return {
      url: settings.publicUrl ?? url,
      close: () => (closing ??= closeAll().then(() => log.info('server stopped'))),
    }
  } catch (error) {
    await closeAll()
    throw error
  }
}
