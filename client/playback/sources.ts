import { InputError, messageOf } from '../../lib/errors.ts'
import { declaredFacts, findMedia, sourceUses } from '../../lib/mash/sources.ts'
import type { Mash, Media, SettledMash, SourceFacts, SourceKey } from '../../lib/mash/types.ts'
import { createFonts } from '../fonts/index.ts'
import type { Locate, Observable, Sources } from '../state/editor.ts'
import type { Library } from './files/library.ts'
import type { Origin } from './files/types.ts'

/** All that playing needs of a store. */
export interface MashHolder extends Observable {
  readonly mash: SettledMash
}

/** The media object that a key names in a mash, or else the key. */
export function resolveSource(mash: Pick<Mash, 'media'>, source: SourceKey): SourceKey | Media {
  return (source.startsWith('id:') && findMedia(mash, source.slice(3))) || source
}

interface Knowledge {
  origin: Origin
  facts?: SourceFacts
  fault?: string
  learning?: Promise<void>
}

export function createSources(store: MashHolder, locate: Locate): Sources {
  const listeners = new Set<() => void>()
  const known = new Map<string, Knowledge>()
  const signatures = new WeakMap<Media, string>()
  let loading: Promise<Library> | undefined
  let opened = 0

  const notify = (): void => listeners.forEach((listener) => listener())
  const library = (): Promise<Library> =>
    (loading ??= import('./files/library.ts').then(({ Library }) => new Library()))

  function knowledgeOf(given: SourceKey | Media): Knowledge {
    const source = typeof given === 'string' ? resolveSource(store.mash, given) : given
    const media = typeof source === 'string' ? undefined : source
    // A media object with other resources may be another file, though its id is the same.
    if (media && !signatures.has(media)) signatures.set(media, JSON.stringify([media.id, media.resources]))
    const signature = media ? signatures.get(media)! : (source as string)
    const found = known.get(signature)
    if (found) return found

    const src = signature.startsWith('src:') ? signature.slice(4) : undefined
    const knowledge: Knowledge = {
      facts: declaredFacts(media),
      origin: {
        id: ++opened,
        media,
        name: src ?? (media ? media.label || media.id : signature.slice(3)),
        locate: async (type) => {
          if (media) return locate(media, type)
          if (!src) return undefined
          // On a server it may name an upload.
          const found = await locate({ id: signature, resources: [{ request: { endpoint: src } }] }, type)
          return found ?? (type === 'raw' ? { url: new URL(src, document.baseURI).href } : undefined)
        },
        fail: (error) => {
          const missing = error instanceof InputError && error.code !== 'undecodable'
          if (knowledge.fault && !(missing && knowledge.facts)) return
          knowledge.fault = messageOf(error)
          if (missing) knowledge.facts = undefined
          notify()
        },
      },
    }
    known.set(signature, knowledge)
    return knowledge
  }

  async function learn(knowledge: Knowledge): Promise<SourceFacts | undefined> {
    if (!knowledge.facts && !knowledge.fault)
      await (knowledge.learning ??= library()
        .then((files) => files.facts(knowledge.origin))
        .then((facts) => {
          knowledge.facts = facts
          notify()
        }, knowledge.origin.fail))
    return knowledge.facts
  }

  function forget(unwanted: (knowledge: Knowledge) => unknown): boolean {
    const { size } = known
    for (const [signature, knowledge] of known) if (unwanted(knowledge)) known.delete(signature)
    return known.size < size
  }

  const retryFaults = (): void => sources.retry()
  addEventListener('online', retryFaults)

  const sources: Sources = {
    fonts: createFonts(locate),
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    factsOf(source) {
      const knowledge = knowledgeOf(source)
      if (!knowledge.facts) void learn(knowledge)
      return knowledge.facts
    },
    faultOf: (source) => knowledgeOf(source).fault,
    learn: (source) => learn(knowledgeOf(source)),
    probe: async (location, name) => (await library()).probe(location, name),
    async settle(given, { allowMissing = false } = {}) {
      const [{ checkShapes, validateMash }, { settleMash }] = await Promise.all([
        import('../../lib/mash/validate.ts'),
        import('../../lib/mash/settle.ts'),
      ])
      const mash = validateMash(given)
      if (!allowMissing) checkShapes(mash)
      const uses = sourceUses(mash).filter(({ role }) => role === 'content' || role === 'mask')
      const knowledgeIn = (source: SourceKey): Knowledge => knowledgeOf(resolveSource(mash, source))
      // A file that was missing may be there by now.
      const needed = new Set(uses.map(({ source }) => knowledgeIn(source)))
      forget((knowledge) => knowledge.fault && needed.has(knowledge))
      await Promise.all(uses.map(({ source }) => learn(knowledgeIn(source))))
      for (const { source, field } of uses) {
        const { facts, fault } = knowledgeIn(source)
        if (!facts && !allowMissing) throw new InputError(`${field}: ${fault}`, 'missing_media')
      }
      return settleMash(mash, (source) => knowledgeIn(source).facts)
    },
    retry(source) {
      const wanted = source && knowledgeOf(source)
      if (forget((knowledge) => (wanted ? knowledge === wanted : knowledge.fault))) notify()
    },
    open: async (source, need) => (await library()).open(knowledgeOf(source).origin, need),
    thumbnail: async (source, ...rest) =>
      (await library()).thumbnails.get(knowledgeOf(source).origin, ...rest),
    peaks: async (source, ...rest) => (await library()).peaks.get(knowledgeOf(source).origin, ...rest),
    dispose() {
      removeEventListener('online', retryFaults)
      listeners.clear()
      void loading?.then((files) => files.dispose())
    },
  }
  return sources
}
