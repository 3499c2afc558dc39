import type { Storage } from '../store/storage.ts'
import type { Job, JobKind, JobOf, JobOptions, JobResults, Runner } from './jobs.ts'
import type { Log } from './log.ts'
import { deriveResources, probeUpload } from './media-jobs.ts'
import { RenderSession } from './render-session.ts'
import { openScratch } from './scratch.ts'
import type { JobSettings } from './settings.ts'
import { repeat } from './signals.ts'
import { sweepSourceCache } from './source-cache.ts'
import type { JobContext } from './workspace.ts'

/** How long a session waits for its render's next job. */
const idleSeconds = 20

interface SessionUse {
  session: RenderSession
  jobs: number
  timer?: NodeJS.Timeout
}

/** Does the work of every job, the same in the server's helper and in a worker. */
export class JobRunner implements Runner {
  private readonly sessions = new Map<string, SessionUse>()
  private readonly stopSweeping: () => void

  static async open(settings: JobSettings, storage: Storage, scratch: string, log: Log): Promise<JobRunner> {
    return new JobRunner(
      { settings, storage, scratch: await openScratch(scratch, settings.lockSeconds) },
      log,
    )
  }

  private constructor(
    private readonly context: JobContext,
    private readonly log: Log,
  ) {
    const sweep = (): Promise<void> => sweepSourceCache(context.settings)
    this.stopSweeping = repeat(600, sweep, (err) => log.warn({ err }, 'downloads could not be swept'))
  }

  private async release(folder: string, use: SessionUse): Promise<void> {
    clearTimeout(use.timer)
    if (this.sessions.get(folder) === use) this.sessions.delete(folder)
    if (!use.jobs)
      await use.session.close().catch((err: unknown) => this.log.warn({ err }, 'clean-up failed'))
  }

  /** A session is not used again once a job has failed in it, or a join has begun. */
  private async inSession<Result>(
    { folder, kind }: JobOf<'plan' | 'segment' | 'sound' | 'join'>,
    work: (session: RenderSession) => Promise<Result>,
  ): Promise<Result> {
    const use = this.sessions.get(folder) ?? { session: new RenderSession(folder, this.context), jobs: 0 }
    if (kind === 'join') this.sessions.delete(folder)
    else this.sessions.set(folder, use)
    clearTimeout(use.timer)
    use.jobs++
    let reusable = false
    try {
      const result = await work(use.session)
      reusable = this.sessions.get(folder) === use
      return result
    } finally {
      use.jobs--
      if (!reusable) await this.release(folder, use)
      else if (!use.jobs) use.timer = setTimeout(() => void this.release(folder, use), idleSeconds * 1000)
    }
  }

  private dispatch(job: Job, options: JobOptions): Promise<JobResults[JobKind]> {
    switch (job.kind) {
      case 'probe':
        return probeUpload(job, this.context, options)
      case 'previews':
      case 'proxy':
        return deriveResources(job, this.context, options)
      case 'plan':
        return this.inSession(job, (session) => session.plan(options))
      case 'segment':
      case 'sound':
        return this.inSession(job, (session) => session.renderPart(job.key, options))
      case 'join':
        return this.inSession(job, (session) => session.join(options))
    }
  }

  run<Kind extends JobKind>(job: JobOf<Kind>, options: JobOptions): Promise<JobResults[Kind]> {
    return this.dispatch(job, options) as Promise<JobResults[Kind]>
  }

  async close(): Promise<void> {
    this.stopSweeping()
    await Promise.all([...this.sessions].map(([folder, use]) => this.release(folder, use)))
    await this.context.scratch.close()
  }
}
