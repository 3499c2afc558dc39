import { EventEmitter } from 'node:events'
import type { EncodeState } from '../../lib/api/wire.ts'
import { InputError } from '../../lib/errors.ts'
import type { Limits } from '../../lib/mash/limits.ts'
import type { Database } from '../store/database.ts'
import { forget, keepFolder, markGarbage, removeGarbage } from '../store/garbage.ts'
import { randomName, renderFolder } from '../store/keys.ts'
import { addRender, findRender, finishRender, removeRender, unfinishedRenders } from '../store/renders.ts'
import type { Render } from '../store/renders.ts'
import type { Storage } from '../store/storage.ts'
import { failureOf } from './failure.ts'
import { orderKey, type Queue, type RenderOrder } from './jobs.ts'
import type { Log } from './log.ts'
import { runRenderFlow } from './render-flow.ts'
import { repeat } from './signals.ts'
import { UserSlots } from './slots.ts'

export interface RenderSettings {
  data: string
  limits: Limits
  /** How many of one user's renders run at once. The others wait. */
  runningRenders: number
}

export type LiveRender = Render & Pick<EncodeState, 'secondsLeft'>

interface Active {
  render: LiveRender
  controller: AbortController
  /** Has its turn among its user's renders. */
  admitted: boolean
  ended?: Promise<void>
}

export class TooManyRenders extends InputError {}

export const isFinal = ({ status }: Pick<Render, 'status'>): boolean =>
  !['queued', 'running'].includes(status)

/** Accepts renders and sees each to its end, across restarts. */
export class RenderingServer {
  private readonly active = new Map<string, Active>()
  private readonly changes = new EventEmitter().setMaxListeners(0)
  private readonly turns: UserSlots
  /** Finished renders that a full disk has kept out of the database so far. */
  private readonly unrecorded = new Map<string, Render>()
  private readonly stopRecording: () => void
  private halted = false

  constructor(
    private readonly db: Database,
    private readonly storage: Storage,
    private readonly queue: Queue,
    private readonly settings: RenderSettings,
    private readonly log: Log,
  ) {
    this.turns = new UserSlots(settings.runningRenders)
    const recordAll = async (): Promise<void> => {
      for (const render of this.unrecorded.values()) await this.record(render)
    }
    this.stopRecording = repeat(5, recordAll, (err) => log.error({ err }, 'a render could not be recorded'))
  }

  resume(): void {
    for (const render of unfinishedRenders(this.db)) this.start(render)
  }

  private activeOf(user: string): Active[] {
    return [...this.active.values()].filter(({ render }) => render.user === user && !isFinal(render))
  }

  private checkRoom(user: string): void {
    const { waitingRenders } = this.settings.limits
    if (this.activeOf(user).filter(({ render }) => render.status === 'queued').length < waitingRenders) return
    const message = `Another render would be past the "waitingRenders" limit of ${waitingRenders}`
    throw new TooManyRenders(message, 'limit_exceeded')
  }

  /** Resolves to the render's id once it is sure to survive a crash. */
  async accept(user: string, order: RenderOrder): Promise<string> {
    const { db, storage } = this
    const label = order.mash.label ?? ''
    const render: Render = { id: randomName(), user, status: 'queued', label, progress: 0, outputs: [] }
    const folder = renderFolder(render.id)
    const sources = Object.values(order.uploads).flatMap((upload) => upload?.folder ?? [])
    this.checkRoom(user)
    markGarbage(db, folder)
    try {
      await storage.write(orderKey(folder), JSON.stringify(order))
      this.checkRoom(user)
      db.transaction(() => {
        addRender(db, render, sources)
        keepFolder(db, folder)
      })
    } catch (error) {
      await this.removeFolders([folder])
      throw error
    }
    this.start(render)
    await db.durable()
    return render.id
  }

  private start(render: LiveRender): void {
    const active: Active = { render, controller: new AbortController(), admitted: false }
    this.active.set(render.id, active)
    if (this.halted) active.controller.abort()
    active.ended = this.run(active).finally(() => this.active.delete(render.id))
  }

  private async run(active: Active): Promise<void> {
    const { render, controller } = active
    const { signal } = controller
    const onProgress = (progress: number, secondsLeft: number | undefined): void => {
      if (signal.aborted || (render.status === 'running' && progress <= render.progress)) return
      Object.assign(render, { status: 'running', progress, secondsLeft })
      this.changes.emit(render.id)
    }
    const work = (): ReturnType<typeof runRenderFlow> => {
      active.admitted = true
      const share = this.activeOf(render.user).filter(({ admitted }) => admitted).length
      return runRenderFlow(this.queue, renderFolder(render.id), { signal, share, onProgress })
    }
    let outcome: Partial<Render>
    try {
      outcome = { ...(await this.turns.run(render.user, work, signal)), status: 'done', progress: 1 }
    } catch (error) {
      const { code, message } = failureOf(error, this.settings.data)
      outcome = { status: 'failed', error: { code, message } }
    }
    if (!signal.aborted) await this.finish(render, outcome)
    // A job may have written there while it was being stopped.
    else await this.removeFolders([renderFolder(render.id)])
  }

  private removeFolders(folders: string[]): Promise<void> {
    return removeGarbage(this.db, this.storage, folders).catch((err: unknown) =>
      this.log.warn({ err }, 'files could not be removed yet'),
    )
  }

  private async record(render: Render): Promise<void> {
    const folder = renderFolder(render.id)
    const sources = this.db.transaction(() => {
      if (render.status !== 'done') markGarbage(this.db, folder)
      return finishRender(this.db, render)
    })
    this.unrecorded.delete(render.id)
    await this.removeFolders([folder, ...sources])
  }

  private async finish(render: LiveRender, outcome: Partial<Render>): Promise<void> {
    Object.assign(render, outcome, { secondsLeft: undefined })
    const { id, user, status, error, segments } = render
    this.log[error ? 'warn' : 'info']({ render: id, user, status, error, segments }, 'render ended')
    this.unrecorded.set(id, render)
    const recorded = this.record(render)
    this.changes.emit(id)
    await recorded.catch((err: unknown) => this.log.error({ err }, 'a render could not be recorded'))
  }

  find(user: string, id: string): LiveRender | undefined {
    const render = this.active.get(id)?.render ?? this.unrecorded.get(id) ?? findRender(this.db, user, id)
    return render?.user === user ? render : undefined
  }

  /** Returns the function that stops the watching. */
  watch(id: string, listener: () => void): () => void {
    this.changes.on(id, listener)
    return () => this.changes.off(id, listener)
  }

  /** A finished render stays as it is. */
  async cancel(render: LiveRender): Promise<void> {
    if (isFinal(render)) return
    this.active.get(render.id)?.controller.abort(new Error('Cancelled'))
    await this.finish(render, { status: 'cancelled' })
  }

  async remove(render: LiveRender): Promise<void> {
    await this.cancel(render)
    const folder = renderFolder(render.id)
    await forget(this.db, this.storage, folder, () => removeRender(this.db, render))
    this.active.delete(render.id)
    await this.removeFolders([folder])
  }

  /** Stops the work. Unfinished renders stay so in the database, and go on at the next start. */
  halt(): void {
    this.halted = true
    for (const { controller } of this.active.values()) controller.abort()
  }

  async close(): Promise<void> {
    this.halt()
    this.stopRecording()
    for (const { ended } of [...this.active.values()]) await ended
  }
}
