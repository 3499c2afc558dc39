import { setMaxListeners } from 'node:events'
import type { Database } from '../store/database.ts'
import { forget, keepFolder, markGarbage, removeGarbage } from '../store/garbage.ts'
import { newUploadFolder } from '../store/keys.ts'
import type { Storage } from '../store/storage.ts'
import { findUpload, findUploadByFolder, putUpload, removeUpload, uploadsWithWork } from '../store/uploads.ts'
import type { Upload, UploadWork } from '../store/uploads.ts'
import { failureOf } from './failure.ts'
import { uploadRef, type Queue } from './jobs.ts'
import type { Log } from './log.ts'
import { UserSlots } from './slots.ts'

/** A whole file on the server's disk. */
export type Arrival = Pick<Upload, 'user' | 'id' | 'name' | 'bytes'> & { path: string }

interface Task {
  folder: string
  controller: AbortController
  ended: Promise<void>
}

/** Takes uploads in, and has their previews and proxies made in the background. */
export class Library {
  private readonly tasks = new Set<Task>()
  private readonly turns = { previews: new UserSlots(2), proxy: new UserSlots(1) }
  private readonly closing = new AbortController()
  private halted = false

  /** Probing is always `local`: the bytes are here, and an upload must not wait for a worker. */
  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly queues: { local: Queue; shared: Queue },
    private readonly data: string,
    private readonly log: Log,
  ) {
    setMaxListeners(0, this.closing.signal)
  }

  resume(): void {
    for (const upload of uploadsWithWork(this.db)) for (const work of upload.pending) this.start(upload, work)
  }

  /** Resolves once the upload is sure to survive a crash. `admit` may refuse it at the last moment. */
  async add({ path, ...arrival }: Arrival, admit: () => void): Promise<Upload> {
    const { db } = this
    const { signal } = this.closing
    const { user, id, name } = arrival
    const folder = newUploadFolder(user)
    markGarbage(db, folder)
    let upload: Upload
    let replaced: Upload | undefined
    try {
      const probed = await this.queues.local.run<'probe'>(
        { job: { kind: 'probe', path, name, folder } },
        { signal },
      )
      admit()
      replaced = findUpload(db, user, id)
      upload = { ...arrival, ...probed, folder, label: name, updated: db.stamp(), derived: [] }
      db.transaction(() => {
        putUpload(db, upload)
        keepFolder(db, folder)
        if (replaced) markGarbage(db, replaced.folder)
      })
    } catch (error) {
      await this.discard(folder)
      throw error
    }
    for (const work of upload.pending) this.start(upload, work)
    await db.durable()
    if (replaced) await this.discard(replaced.folder)
    return upload
  }

  /** For a browser that cannot decode a file that most can. */
  requestProxy(upload: Upload): Upload {
    const made = upload.derived.some(({ type }) => type === 'proxy')
    if (made || upload.source !== 'raw' || upload.pending.includes('proxy')) return upload
    const asked: Upload = { ...upload, pending: [...upload.pending, 'proxy'], error: undefined }
    putUpload(this.db, asked)
    this.start(asked, 'proxy')
    return asked
  }

  private start(upload: Upload, work: UploadWork): void {
    if (this.halted) return
    const controller = new AbortController()
    const ended = this.derive(upload, work, controller.signal)
      .catch((err: unknown) => this.log.error({ err }, 'an upload could not be updated'))
      .finally(() => this.tasks.delete(task))
    const task = { folder: upload.folder, controller, ended }
    this.tasks.add(task)
  }

  private async derive(upload: Upload, kind: UploadWork, signal: AbortSignal): Promise<void> {
    const job = { kind, upload: uploadRef(upload) }
    const run = (): Promise<Upload['derived']> => this.queues.shared.run<UploadWork>({ job }, { signal })
    let made: Upload['derived'] = []
    let error: Upload['error']
    try {
      made = await this.turns[kind].run(upload.user, run, signal)
    } catch (thrown) {
      if (signal.aborted) return
      const { code, message } = failureOf(thrown, this.data)
      error = { code, message }
      this.log.warn({ user: upload.user, upload: upload.id, kind, error }, 'a resource could not be made')
    }
    const now = findUploadByFolder(this.db, upload.user, upload.folder)
    if (!now) return
    const pending = now.pending.filter((work) => work !== kind)
    putUpload(this.db, { ...now, pending, derived: [...now.derived, ...made], error: error ?? now.error })
  }

  private async stop(tasks: Task[]): Promise<void> {
    for (const { controller } of tasks) controller.abort(new Error('Cancelled'))
    for (const { ended } of tasks) await ended
  }

  private async discard(folder: string): Promise<void> {
    await this.stop([...this.tasks].filter((task) => task.folder === folder))
    await removeGarbage(this.db, this.storage, [folder]).catch((err: unknown) =>
      this.log.warn({ err }, 'files could not be removed yet'),
    )
  }

  async remove(upload: Upload): Promise<void> {
    await forget(this.db, this.storage, upload.folder, () => removeUpload(this.db, upload))
    await this.discard(upload.folder)
  }

  /** Stops the background work, which stays pending for the next start. Uploads still come in. */
  halt(): void {
    this.halted = true
    for (const { controller } of this.tasks) controller.abort()
  }

  close(): Promise<void> {
    this.halt()
    this.closing.abort(new Error('The server is stopping'))
    return this.stop([...this.tasks])
  }
}
