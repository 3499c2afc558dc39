import { probeFont } from '../fonts/probe.ts'
import { graphFile } from '../media/fingerprint.ts'
import { makePreviews, makeProxy, proxyReason, type Derived } from '../media/ingest.ts'
import { scopeOf } from '../store/keys.ts'
import type { StoredResource } from '../store/uploads.ts'
import type { JobOf, JobOptions, JobResults } from './jobs.ts'
import { sourceCache } from './source-cache.ts'
import { probeAndShare, Workspace, type JobContext } from './workspace.ts'

export async function probeUpload(
  { path, name, folder }: JobOf<'probe'>,
  context: JobContext,
  { signal }: JobOptions,
): Promise<JobResults['probe']> {
  const store = async (source: string, mimeType: string, decoded: object): Promise<StoredResource> => {
    const key = `${folder}/raw`
    await context.storage.move(path, key, signal)
    return { type: 'raw', source, key, mimeType, decoded: { ...decoded } }
  }
  // With a cache directory the fingerprint is always the hash of the content.
  const file = await graphFile(path, name, {
    cacheDirectory: sourceCache(context.settings.data, scopeOf(folder)),
    signal,
  })
  const { fingerprint } = file
  const font = await probeFont(path, name)
  if (font) {
    const raw = await store(font.format, `font/${font.format}`, { family: font.family })
    return { type: 'image', source: 'text', fingerprint, raw, pending: [] }
  }
  const media = await probeAndShare(file, folder, context, signal)
  return {
    type: media.facts.type,
    source: 'raw',
    fingerprint,
    raw: await store(media.format, media.mimeType, media.facts),
    pending: proxyReason(media) ? ['previews', 'proxy'] : ['previews'],
  }
}

export async function deriveResources(
  { kind, upload }: JobOf<'previews' | 'proxy'>,
  context: JobContext,
  options: JobOptions,
): Promise<StoredResource[]> {
  const workspace = new Workspace(context)
  try {
    const file = await workspace.media(upload, options.signal)
    const folder = await workspace.newFolder()
    const making = kind === 'proxy' ? makeProxy(file, folder, options) : makePreviews(file, folder, options)
    const made = await workspace.guard<Derived | Derived[]>(making)
    const resources: StoredResource[] = []
    for (const { path, ...resource } of [made].flat()) {
      options.signal.throwIfAborted()
      const key = `${upload.folder}/${resource.type}.${resource.source}`
      await context.storage.move(path, key, options.signal)
      resources.push({ ...resource, key })
    }
    return resources
  } finally {
    await workspace.close()
  }
}
