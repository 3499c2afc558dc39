import { createStore, get, promisifyRequest, type UseStore } from 'idb-keyval'
import type { Mash, Media } from '../../../lib/mash/types.ts'

/** What an edit began from: the revision that its keeper gave it, or else a fingerprint of its content. */
export type Base = number | string | undefined

/** Unsaved edits. Each opening of a mash writes a draft of its own, so that tabs never overwrite each other. */
export interface Draft {
  mash: Mash
  base: Base
  /** Which of a page's editors made it. */
  editor: string
  /** The page on which it was left open. Absent once the user has moved on to another mash. */
  page?: string
  /** `queued` waits for the server, `handed` was given to the page to save, and `aside` is of an older version. */
  status?: 'queued' | 'handed' | 'aside'
}

export interface RecordKinds {
  draft: Draft
  /** A mash saved in this browser. */
  mash: { mash: Mash; revision: number; editor: string }
  /** An imported file that no server has. */
  file: { media: Media; name: string; blob: Blob }
  /** A server's render whose outcome the user has not seen, with a file name for each output. */
  render: { editor: string; names: string[] }
}

type Kind = keyof RecordKinds

export type Stored<Name extends Kind> = RecordKinds[Name] & { version: number; id: string; updated: number }

/** Records of another version are left alone: a page with a newer release may share this origin. */
const version = 1

let sharedStore: UseStore | undefined

/** One user's records in IndexedDB, under the keys `[owner, kind, id]`. Where it is barred, there are none to read. */
export class Records {
  readonly #store = (sharedStore ??= createStore('media-masher', 'records'))

  constructor(readonly owner: string) {}

  async get<Name extends Kind>(kind: Name, id: string): Promise<Stored<Name> | undefined> {
    try {
      const record = await get<Stored<Name>>([this.owner, kind, id], this.#store)
      return record?.version === version ? record : undefined
    } catch {
      return undefined
    }
  }

  /** Newest first. */
  async all<Name extends Kind>(kind: Name): Promise<Stored<Name>[]> {
    try {
      const range = IDBKeyRange.bound([this.owner, kind], [this.owner, kind, []])
      const all = await this.#store('readonly', (store) => promisifyRequest(store.getAll(range)))
      return (all as Stored<Name>[])
        .filter((record) => record?.version === version)
        .sort((a, b) => b.updated - a.updated)
    } catch {
      return []
    }
  }

  put<Name extends Kind>(kind: Name, id: string, value: RecordKinds[Name]): Promise<void> {
    return this.#write((store) => {
      store.put({ ...value, version, id, updated: Date.now() }, [this.owner, kind, id])
      // A page that is closing gets no later turn in which the transaction would commit by itself.
      store.transaction.commit()
    })
  }

  remove(kind: Kind, id: string): Promise<void> {
    return this.#write((store) => store.delete([this.owner, kind, id]))
  }

  /** Reads and writes in one transaction. `change` gives the new value, null to remove it, or undefined to leave it. */
  update<Name extends Kind>(
    kind: Name,
    id: string,
    change: (old: Stored<Name> | undefined) => RecordKinds[Name] | null | undefined,
  ): Promise<void> {
    const key = [this.owner, kind, id]
    return this.#write((store) => {
      const reading = store.get(key)
      reading.onsuccess = () => {
        const value = change(reading.result as Stored<Name> | undefined)
        try {
          if (value) store.put({ updated: Date.now(), ...value, version, id }, key)
          else if (value === null) store.delete(key)
        } catch {
          store.transaction.abort()
        }
      }
    })
  }

  async #write(work: (store: IDBObjectStore) => unknown): Promise<void> {
    await this.#store('readwrite', (store) => {
      const { transaction } = store
      work(store)
      return new Promise((resolve, reject) => {
        transaction.oncomplete = resolve
        transaction.onabort = () => reject(transaction.error ?? new Error('The write was aborted'))
      })
    })
  }
}
