import { setMaxListeners } from 'node:events'
import { Helper } from '../queue/helper.ts'
import type { Queue } from '../queue/jobs.ts'
import { Library } from '../queue/library.ts'
import { LocalQueue } from '../queue/local-queue.ts'
import type { Log } from '../queue/log.ts'
import { RenderingServer } from '../queue/renders.ts'
import { scratchFolder } from '../queue/scratch.ts'
import { repeat } from '../queue/signals.ts'
import { Database } from '../store/database.ts'
import { removeAll } from '../store/files.ts'
import { listGarbage, removeGarbage, sweepGarbage } from '../store/garbage.ts'
import { rendersFinishedBefore } from '../store/renders.ts'
import { needsPackages, openStorage, type Storage } from '../store/storage.ts'
import { Arrivals } from './arrivals.ts'
import type { ServerSettings } from './settings.ts'
import { UrlSigner } from './signed-urls.ts'
import { findSite, type Site } from './site.ts'

/** All that the routes work with. */
export interface Services {
  settings: ServerSettings
  site: Site
  db: Database
  storage: Storage
  queue: Queue
  library: Library
  renders: RenderingServer
  arrivals: Arrivals
  signer: UrlSigner
  /** Aborts when the server begins to stop. */
  stopping: AbortSignal
}

/** Takes each thing that must be closed. They close in the opposite order. */
export type Defer = (close: () => unknown) => void

export async function openServices(
  settings: ServerSettings,
  stopping: AbortSignal,
  log: Log,
  defer: Defer,
): Promise<Services> {
  setMaxListeners(0, stopping)
  const site = await findSite()
  const storage = await openStorage(settings)
  defer(() => storage.close?.())
  await storage.check()
  const db = new Database(settings.data)
  defer(() => db.close())
  await removeAll(scratchFolder(settings.data, 'server'))

  const local = new LocalQueue(new Helper(site.cli, settings, log), settings.concurrency)
  defer(() => local.close())
  let queue: Queue = local
  if (settings.redis) {
    const { RedisQueue } = await import('../queue/redis-queue.ts').catch(
      needsPackages('--redis', 'bullmq ioredis'),
    )
    queue = await RedisQueue.open(settings.redis, settings, db.secret('server').slice(0, 16), log)
    defer(() => queue.close())
  }
  const library = new Library(db, storage, { local, shared: queue }, settings.data, log)
  defer(() => library.close())
  const renders = new RenderingServer(db, storage, queue, settings, log)
  defer(() => renders.close())
  // At once: a service manager signals FFmpeg too, and its death must not be recorded as a job's failure.
  stopping.addEventListener('abort', () => [library, renders].forEach((each) => each.halt()))
  // A new secret ends the old URLs along with the old tokens.
  const signer = new UrlSigner(db.secret('urls') + (settings.secret ?? ''), settings.urlSeconds)
  return {
    settings,
    site,
    db,
    storage,
    queue,
    library,
    renders,
    arrivals: new Arrivals(settings.data),
    signer,
    stopping,
  }
}

/** Takes up what the last run left, and from then on removes what has grown old. Call it before any request. */
export function startChores(
  { settings, db, storage, library, renders, arrivals }: Services,
  log: Log,
  defer: Defer,
): void {
  const leftovers = listGarbage(db)
  renders.resume()
  library.resume()
  const sweep = async (): Promise<void> => {
    await arrivals.sweep(settings.keepSeconds)
    for (const render of rendersFinishedBefore(db, Date.now() - settings.keepSeconds * 1000))
      await renders.remove(render)
    await removeGarbage(db, storage, leftovers.splice(0))
    await sweepGarbage(db, storage)
    await storage.trimParts?.()
  }
  defer(
    repeat(Math.min(600, settings.keepSeconds / 4), sweep, (err) =>
      log.warn({ err }, 'old files could not be removed'),
    ),
  )
}
