import { bundledFont } from '../../lib/assets/fonts.ts'
import type { Mash, Media } from '../../lib/mash/types.ts'
import type { Sync } from '../plugins/sync/types.ts'

/** Adds to a mash's media those of `ids` that an API offers, as a server would render them unlisted too. */
export async function withFoundMedia(mash: Mash, ids: string[], sync: Pick<Sync, 'find'>): Promise<Mash> {
  const wanted = [...new Set(ids)].filter((id) => !bundledFont(id))
  if (!wanted.length) return mash
  const among = (found: Media[]): Media[] =>
    wanted.flatMap((id) => found.find((media) => media.id === id) ?? [])
  let media = among(await sync.find())
  // The page may have uploaded it since the list was cached.
  if (media.length < wanted.length) media = among(await sync.find({ fresh: true }))
  return media.length ? { ...mash, media: [...(mash.media ?? []), ...structuredClone(media)] } : mash
}
