import type { Mash } from '../../../lib/mash/types.ts'
import { isRecord } from '../request.ts'

/** The same for the same edit, whatever the order of its fields and however its URLs are signed. */
export function fingerprint(mash: Mash): string {
  const text = JSON.stringify(mash, (key, value: unknown) =>
    key === 'resources'
      ? undefined
      : isRecord(value)
        ? Object.fromEntries(Object.entries(value).sort(byKey))
        : value,
  )
  let hash = 0
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 16777619) ^ text.charCodeAt(at)) >>> 0
  return `${text.length}-${hash}`
}

function byKey([a]: [string, unknown], [b]: [string, unknown]): number {
  return a < b ? -1 : 1
}
