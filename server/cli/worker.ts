import { once } from 'node:events'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { withDefaults } from '../http/settings.ts'
import { createLog } from '../queue/log.ts'
import { defaultJobSettings } from '../queue/settings.ts'
import { needsPackages } from '../store/storage.ts'
import { parseFlags, usageError } from './command.ts'
import { settingsFrom } from './settings.ts'

export const usage = `Usage: media-masher worker --redis URL (--data DIR | --storage s3://...)

Renders, and makes previews and proxies, for a server that was started with the same --redis.

  --redis URL    redis://HOST:PORT, or rediss:// for TLS
  --data DIR     the server's data folder; with --storage, any folder to work in
  --storage URL  the server's bucket: s3://BUCKET/PREFIX?endpoint=URL&region=NAME

Other settings are variables, listed in docs/deployment.md.`

export async function run(args: string[], signal: AbortSignal): Promise<void> {
  // The server starts its own helper process so. It is no part of the interface.
  if (process.send && args[0] === '--helper') return (await import('../queue/helper-process.ts')).runHelper()

  const text = { type: 'string' } as const
  const options = settingsFrom(
    process.env,
    parseFlags(args, { redis: text, data: text, storage: text }).values,
  )
  if (!options.redis) throw usageError('--redis is missing')
  if (!options.data && !options.storage) throw usageError('--data or --storage is missing')
  const data = options.data ?? join(tmpdir(), `media-masher-worker-${process.getuid?.() ?? 0}`)
  const settings = withDefaults(defaultJobSettings, { ...options, data })
  const log = createLog(settings.logLevel)
  const { RedisWorker } = await import('../queue/worker.ts').catch(
    needsPackages('A worker', 'bullmq ioredis'),
  )
  const worker = await RedisWorker.start(options.redis, settings, log)
  log.info({ engine: worker.engine, concurrency: settings.concurrency }, 'worker started')
  console.log('The worker is ready')
  if (!signal.aborted) await once(signal, 'abort')
  await worker.close()
  log.info('worker stopped')
  // While Redis is away, BullMQ would wait for it for ever.
  process.exit(0)
}
