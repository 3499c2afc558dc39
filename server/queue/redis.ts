// What the server and its workers agree on in Redis, beside BullMQ's own keys.
import { Redis } from 'ioredis'
import { InputError, messageOf } from '../../lib/errors.ts'
import { codeOf } from '../store/files.ts'
import type { Failure } from './failure.ts'
import type { Job, JobKind } from './jobs.ts'
import type { Log } from './log.ts'

/** Raise it when a job, a result or an order changes shape: releases that differ then share no queue. */
const protocol = 1

export interface Envelope {
  job: Job
  /** Names the server's database, and so its set of wanted flows and its channel. */
  server: string
  flow: string
  child?: number
}

/** These may be lost, and only hurry things along. The server also asks BullMQ how each flow stands. */
export type WorkerEvent = Pick<Envelope, 'flow' | 'child'> & ({ progress: number } | { ended: true })

export interface RedisNames {
  prefix: string
  /** A set of flows. Workers skip and stop the jobs of any other, which is all there is to cancelling. */
  wanted(server: string): string
  events(server: string): string
  /** A set of engines, each of which has a key that lapses when its last worker goes. */
  engines: string
  engine(name: string): string
}

export function redisNames(sitePrefix: string): RedisNames {
  const prefix = `${sitePrefix}:${protocol}`
  return {
    prefix,
    wanted: (server) => `${prefix}:wanted:${server}`,
    events: (server) => `${prefix}:events:${server}`,
    engines: `${prefix}:engines`,
    engine: (name) => `${prefix}:engine:${name}`,
  }
}

export function queueName(kind: JobKind, engine?: string): string {
  return engine ? `${kind}-${engine}` : kind
}

/** A job's reason is a `Failure` as JSON, unless BullMQ itself gave up on it. */
export function readFailure(reason: string): Failure {
  if (reason.startsWith('{')) return JSON.parse(reason) as Failure
  const message = /stalled/.test(reason) ? 'Each worker that took a part of this job died or hung' : reason
  return { code: 'worker_lost', message }
}

/** Rejects if Redis cannot be reached now. Later it reconnects for ever, and holds commands meanwhile. */
export async function connectRedis(location: string, log: Log): Promise<Redis> {
  const url = URL.canParse(location) ? new URL(location) : undefined
  if (!url?.hostname || !['redis:', 'rediss:'].includes(url.protocol))
    throw new InputError('--redis: expected a URL such as redis://HOST:6379')
  const retryStrategy = (tries: number): number => Math.min(tries * 100, 1000)
  const redis = new Redis(location, { maxRetriesPerRequest: null, retryStrategy })
  let timer: NodeJS.Timeout | undefined
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('no answer in 10 s')), 10_000)
      redis.on('error', reject).ping().then(resolve, reject)
    })
  } catch (error) {
    redis.disconnect()
    const reason = messageOf(error) || codeOf(error)
    throw new Error(`Redis at ${url.host} cannot be reached: ${reason}`, { cause: error })
  } finally {
    clearTimeout(timer)
  }
  let up = true
  redis.on('reconnecting', () => {
    if (up) log.warn('Redis is unreachable')
    up = false
  })
  redis.on('ready', () => {
    if (!up) log.info('Redis is back')
    up = true
  })
  return redis
}
