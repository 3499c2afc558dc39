import { UnrecoverableError, WaitingError, Worker, type Job as BullJob } from 'bullmq'
import type { Redis } from 'ioredis'
import { randomName } from '../store/keys.ts'
import { openStorage } from '../store/storage.ts'
import { engineName } from './engine.ts'
import { failureOf } from './failure.ts'
import { laneWidths, type JobKind, type Runner } from './jobs.ts'
import type { Log } from './log.ts'
import { connectRedis, queueName, readFailure, redisNames } from './redis.ts'
import type { Envelope, RedisNames, WorkerEvent } from './redis.ts'
import { JobRunner } from './runner.ts'
import { scratchFolder } from './scratch.ts'
import type { JobSettings } from './settings.ts'
import { repeat, untilAborted } from './signals.ts'

/** Any worker may take the first kinds. The planner's engine then decides who may take the others. */
const openKinds: JobKind[] = ['previews', 'proxy', 'plan']
const engineKinds: JobKind[] = ['segment', 'sound', 'join']

const unwanted = new Error('The job is no longer wanted')
const stopping = new Error('The worker is stopping')

/** Takes jobs from Redis until it is closed. */
export class RedisWorker {
  private readonly names: RedisNames
  private readonly workers: Worker<Envelope>[]
  private readonly active = new Map<AbortController, Envelope>()
  private readonly stopBeating: () => void
  private closing = false

  /** Rejects, plainly, if FFmpeg, the storage or Redis cannot be used. */
  static async start(url: string, settings: JobSettings, log: Log): Promise<RedisWorker> {
    const engine = await engineName()
    const storage = await openStorage(settings)
    await storage.check()
    const redis = await connectRedis(url, log)
    try {
      const runner = await JobRunner.open(settings, storage, scratchFolder(settings.data, randomName()), log)
      const worker = new RedisWorker(redis, runner, engine, settings, log)
      await Promise.all(worker.workers.map((each) => each.waitUntilReady()))
      return worker
    } catch (error) {
      redis.disconnect()
      throw error
    }
  }

  private constructor(
    private readonly redis: Redis,
    private readonly runner: Runner,
    readonly engine: string,
    private readonly settings: JobSettings,
    private readonly log: Log,
  ) {
    const { lockSeconds, attempts, concurrency, redisPrefix } = settings
    this.names = redisNames(redisPrefix)
    redis.setMaxListeners(50)
    // Before any job is taken, so that the server never sees a plan whose engine is not listed.
    this.stopBeating = repeat(
      Math.min(0.5, lockSeconds / 4),
      () => this.beat(),
      (err) => log.warn({ err }, 'a call to Redis failed'),
    )
    this.workers = [...openKinds, ...engineKinds].map((kind) => {
      const name = queueName(kind, engineKinds.includes(kind) ? engine : undefined)
      const worker = new Worker<Envelope>(name, (job, token) => this.process(job, token), {
        connection: redis,
        prefix: this.names.prefix,
        concurrency: laneWidths(concurrency)[kind],
        lockDuration: Math.ceil(lockSeconds * 1000),
        stalledInterval: Math.ceil((lockSeconds * 1000) / 4),
        maxStalledCount: attempts - 1,
        runRetryDelay: 1000,
      })
      const ended = (job: BullJob<Envelope> | undefined): void => {
        if (job && job.data.child === undefined) this.tell(job.data, { ended: true })
      }
      worker.on('error', (err) => log[redis.status === 'ready' ? 'warn' : 'debug']({ err }, 'a queue failed'))
      return worker.on('completed', ended).on('failed', ended)
    })
  }

  private tell({ server, flow, child }: Envelope, news: { progress: number } | { ended: true }): void {
    if (this.redis.status !== 'ready') return
    const event: WorkerEvent = { flow, child, ...news }
    this.redis.publish(this.names.events(server), JSON.stringify(event)).catch(() => undefined)
  }

  private async isWanted({ server, flow }: Envelope): Promise<boolean> {
    return (await this.redis.sismember(this.names.wanted(server), flow)) === 1
  }

  private async beat(): Promise<void> {
    const { names, engine } = this
    const lapse = Math.ceil(this.settings.lockSeconds * 1000)
    await Promise.all([
      this.redis.set(names.engine(engine), 1, 'PX', lapse),
      this.redis.sadd(names.engines, engine),
    ])
    for (const [controller, envelope] of [...this.active])
      if (!(await this.isWanted(envelope))) controller.abort(unwanted)
  }

  private async work(bullJob: BullJob<Envelope>, signal: AbortSignal): Promise<unknown> {
    const envelope = bullJob.data
    if (this.closing) throw stopping
    if (!(await this.isWanted(envelope))) throw unwanted
    const onProgress = (progress: number): void => this.tell(envelope, { progress })
    onProgress(0)
    this.log.info({ job: envelope.job, attempt: bullJob.attemptsStarted }, 'job started')
    const result = await this.runner.run(envelope.job, { signal, onProgress })
    onProgress(1)
    this.log.info({ job: envelope.job }, 'job done')
    return result
  }

  /** An outcome with no `result` tells a server that still wants the flow to submit it again. */
  private async process(job: BullJob<Envelope>, token?: string): Promise<{ result?: unknown }> {
    if (job.data.job.kind === 'join') {
      const [reason] = Object.values(await job.getIgnoredChildrenFailures())
      if (reason !== undefined) throw new UnrecoverableError(JSON.stringify(readFailure(reason)))
    }
    const controller = new AbortController()
    this.active.set(controller, job.data)
    try {
      return { result: await this.work(job, controller.signal) }
    } catch (error) {
      const reason: unknown = controller.signal.aborted ? controller.signal.reason : error
      if (reason === unwanted) return {}
      if (reason === stopping) {
        await job.moveToWait(token)
        throw new WaitingError()
      }
      const failure = failureOf(error, this.settings.data)
      this.log.warn({ job: job.data.job, attempt: job.attemptsStarted, failure }, 'job failed')
      throw new (failure.input ? UnrecoverableError : Error)(JSON.stringify(failure))
    } finally {
      this.active.delete(controller)
    }
  }

  /** Hands running jobs back at once, at no cost to their tries. */
  async close(): Promise<void> {
    this.closing = true
    this.stopBeating()
    const closed = Promise.all(this.workers.map((worker) => worker.close()))
    for (const controller of this.active.keys()) controller.abort(stopping)
    await untilAborted(closed, AbortSignal.timeout(this.redis.status === 'ready' ? 10_000 : 500)).catch(
      () => {},
    )
    await this.runner.close()
    this.redis.disconnect()
  }
}
