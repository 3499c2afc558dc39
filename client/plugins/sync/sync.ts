import type { Mash } from '../../../lib/mash/types.ts'
import { firstOpening } from './opening.ts'
import { Session, type SyncParts } from './session.ts'
import type { Sync } from './types.ts'
import type { Work } from './work.ts'

export function createSync(parts: SyncParts): Sync {
  const session = new Session(parts)
  const { edits, library, listeners } = session
  let first: Promise<Mash> | undefined

  async function withWork<Result>(task: (work: Work) => Promise<Result>): Promise<Result | undefined> {
    try {
      // Without a wait where it can be, since a file picker opens only in the turn of a click.
      return await task(session.work ?? (await session.loadWork()))
    } catch (error) {
      session.report(error)
      return undefined
    }
  }

  return {
    session,
    get state() {
      return edits.state
    },
    get transfers() {
      return session.work?.uploads.transfers ?? []
    },
    get revision() {
      return library.revision
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    attach: (editor) => session.attach(editor),
    mash: () => (first ??= firstOpening(session).then((opening) => (edits.next = opening).mash)),
    find: (args) => library.find(args),
    can: (method) => session.can(method),
    locate: (media, type) => library.locate(media, type),
    async importFiles(given) {
      // A drop's or an input's list of files is emptied once its event is over.
      const files = [...given]
      return (await withWork((work) => work.importFiles(files))) ?? []
    },
    relink: (source) => withWork((work) => work.relink(source)),
    save: () => withWork((work) => work.saving.save()),
  }
}
