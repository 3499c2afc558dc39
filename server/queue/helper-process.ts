import { once } from 'node:events'
import { openStorage } from '../store/storage.ts'
import { failureOf } from './failure.ts'
import type { FromHelper, ToHelper } from './helper.ts'
import type { Job, Runner } from './jobs.ts'
import { createLog } from './log.ts'
import { JobRunner } from './runner.ts'
import type { JobSettings } from './settings.ts'

/** With no callback, a message to a server that has gone would throw. */
function send(message: FromHelper): void {
  process.send?.(message, undefined, undefined, () => undefined)
}

async function open(settings: JobSettings, scratch: string): Promise<Runner> {
  return JobRunner.open(settings, await openStorage(settings), scratch, createLog(settings.logLevel))
}

/** The child's side of `Helper`. It ends with its server, and the toolkit then ends each FFmpeg. */
export async function runHelper(): Promise<void> {
  const running = new Map<number, AbortController>()
  let setUp: { settings: JobSettings; scratch: string }
  let runner: Promise<Runner> | undefined

  async function run(id: number, job: Job): Promise<void> {
    const controller = new AbortController()
    running.set(id, controller)
    try {
      // Opening fails on a full disk, and is tried again for the next job.
      runner ??= open(setUp.settings, setUp.scratch).catch((error: unknown) => {
        runner = undefined
        throw error
      })
      const onProgress = (progress: number): void => send({ id, progress })
      send({ id, result: await (await runner).run(job, { signal: controller.signal, onProgress }) })
    } catch (error) {
      send({ id, failure: failureOf(error, setUp.settings.data) })
    } finally {
      running.delete(id)
    }
  }

  process.on('message', (message: ToHelper) => {
    if ('settings' in message) setUp = message
    else if ('job' in message) void run(message.id, message.job)
    else running.get(message.cancel)?.abort(new Error('Cancelled'))
  })
  if (process.connected) await once(process, 'disconnect')
  process.exit(0)
}
