import { FlowProducer, Queue as BullQueue, type FlowJob } from 'bullmq'
import type { Redis } from 'ioredis'
import { randomName } from '../store/keys.ts'
import { errorOf, JobError } from './failure.ts'
import {
  engineGone,
  type Flow,
  type FlowOptions,
  type Job,
  type JobKind,
  type JobResults,
  type Queue,
} from './jobs.ts'
import type { Log } from './log.ts'
import { connectRedis, queueName, readFailure, redisNames } from './redis.ts'
import type { Envelope, RedisNames, WorkerEvent } from './redis.ts'
import type { JobSettings } from './settings.ts'
import { repeat, untilAborted } from './signals.ts'

/** Finished jobs are removed once they are read. This clears up after a server that never read them. */
const leftovers = { age: 3600 }

type AnyFlow = Omit<Flow, 'job'> & { job: Job }

interface Run {
  flow: AnyFlow
  options: FlowOptions
  /** Each submission has a new one. */
  id?: string
  submitted: boolean
  resolve: (result: unknown) => void
  reject: (error: Error) => void
}

/** Hands flows to BullMQ, and submits again whatever Redis loses. */
export class RedisQueue implements Queue {
  private readonly runs = new Map<string, Run>()
  private readonly queues = new Map<string, BullQueue<Envelope>>()
  private readonly names: RedisNames
  private readonly producer: FlowProducer
  private readonly subscriber: Redis
  private readonly stopChecking: () => void
  private readonly warn = (err: unknown): void => this.log.warn({ err }, 'a call to Redis failed')

  /** `server` names the database. Flows that an earlier run of the same server left are dropped. */
  static async open(url: string, settings: JobSettings, server: string, log: Log): Promise<RedisQueue> {
    const queue = new RedisQueue(await connectRedis(url, log), settings, server, log)
    await queue.subscriber.subscribe(queue.names.events(server))
    return queue
  }

  private constructor(
    private readonly redis: Redis,
    private readonly settings: JobSettings,
    private readonly server: string,
    private readonly log: Log,
  ) {
    this.names = redisNames(settings.redisPrefix)
    // The connection reports its own faults once, and not once for each of its users.
    this.producer = new FlowProducer({ connection: redis, prefix: this.names.prefix }).on('error', () => {})
    this.subscriber = redis.duplicate().on('error', () => {})
    this.subscriber.on('message', (_channel, text: string) => this.hear(JSON.parse(text) as WorkerEvent))
    this.stopChecking = repeat(settings.lockSeconds / 6, () => this.reconcile(), this.warn)
  }

  private queueOf({ job, engine }: AnyFlow): BullQueue<Envelope> {
    const name = queueName(job.kind, engine)
    let queue = this.queues.get(name)
    if (!queue) {
      queue = new BullQueue<Envelope>(name, { connection: this.redis, prefix: this.names.prefix })
      this.queues.set(
        name,
        queue.on('error', () => {}),
      )
    }
    return queue
  }

  private hear(event: WorkerEvent): void {
    if ('progress' in event) this.runs.get(event.flow)?.options.onProgress?.(event.progress, event.child)
    else this.collect(event.flow).catch(this.warn)
  }

  private describe({ job, children = [], engine }: AnyFlow, flow: string): FlowJob {
    const { server } = this
    const { attempts, retrySeconds } = this.settings
    const tries = {
      attempts,
      backoff: { type: 'exponential', delay: retrySeconds * 1000 },
      removeOnFail: leftovers,
    }
    return {
      name: job.kind,
      queueName: queueName(job.kind, engine),
      data: { job, server, flow } satisfies Envelope,
      opts: { ...tries, jobId: flow, removeOnComplete: leftovers },
      children: children.map(({ job, priority }, child) => ({
        name: job.kind,
        queueName: queueName(job.kind, engine),
        data: { job, server, flow, child } satisfies Envelope,
        // The parent then starts at once, and fails with this child's own reason.
        opts: { ...tries, priority, removeOnComplete: true, continueParentOnFailure: true },
      })),
    }
  }

  private async submit(run: Run): Promise<void> {
    this.withdraw(run)
    const id = (run.id = `flow-${randomName()}`)
    run.submitted = false
    this.runs.set(id, run)
    try {
      await this.redis.sadd(this.names.wanted(this.server), id)
      if (this.runs.has(id)) await this.producer.add(this.describe(run.flow, id))
    } catch (error) {
      this.warn(error)
    }
    // If that failed, the next check finds the flow missing.
    run.submitted = true
  }

  private withdraw({ id, flow }: Run): void {
    if (id === undefined || !this.runs.delete(id)) return
    // Removal fails while a job is running. Workers then skip the rest.
    Promise.all([this.redis.srem(this.names.wanted(this.server), id), this.queueOf(flow).remove(id)]).catch(
      (err: unknown) => this.log.debug({ err }, 'a flow could not be removed'),
    )
  }

  /** Settles a run if BullMQ has its outcome. */
  private async collect(id: string): Promise<void> {
    const run = this.runs.get(id)
    if (!run) return
    const { submitted } = run
    const job = await this.queueOf(run.flow).getJob(id)
    if (!this.runs.has(id)) return
    if (job?.finishedOn) {
      const outcome = job.returnvalue as { result?: unknown } | null
      if (!outcome) run.reject(errorOf(readFailure(job.failedReason)))
      else if ('result' in outcome) run.resolve(outcome.result)
      else await this.submit(run)
    } else if (!job && submitted) await this.submit(run)
  }

  private async liveEngines(): Promise<string[]> {
    const engines = await this.redis.smembers(this.names.engines)
    const alive = engines.length ? await this.redis.mget(engines.map((name) => this.names.engine(name))) : []
    return engines.filter((_name, index) => alive[index])
  }

  /** Makes Redis agree with this process, after either has restarted or a message was lost. */
  private async reconcile(): Promise<void> {
    const key = this.names.wanted(this.server)
    const submitted = [...this.runs].filter(([, run]) => run.submitted)
    const wanted = new Set(await this.redis.smembers(key))
    const strays = [...wanted].filter((id) => !this.runs.has(id))
    if (strays.length) await this.redis.srem(key, strays)
    const engines = await this.liveEngines()
    for (const [id, run] of submitted) {
      await this.collect(id)
      const { engine } = run.flow
      if (!this.runs.has(id)) continue
      if (!wanted.has(id)) await this.submit(run)
      else if (engine && engines.length && !engines.includes(engine))
        run.reject(new JobError('No worker has the versions that planned this render', engineGone))
    }
  }

  async run<Kind extends JobKind>(flow: Flow<Kind>, options: FlowOptions): Promise<JobResults[Kind]> {
    options.signal.throwIfAborted()
    const run: Run = { flow, options, submitted: false, resolve() {}, reject() {} }
    const outcome = new Promise((resolve, reject) => Object.assign(run, { resolve, reject }))
    void this.submit(run)
    try {
      return (await untilAborted(outcome, options.signal)) as JobResults[Kind]
    } finally {
      this.withdraw(run)
    }
  }

  async check(): Promise<void> {
    if (this.redis.status !== 'ready') throw new Error('Redis is unreachable')
    await untilAborted(this.redis.ping(), AbortSignal.timeout(5000))
  }

  async close(): Promise<void> {
    this.stopChecking()
    // The answer shows that the withdrawals before it have arrived.
    await this.check().catch(() => undefined)
    this.subscriber.disconnect()
    this.redis.disconnect()
  }
}
