import { rendererVersion } from '../rendering/version.ts'
import { digest } from '../store/keys.ts'

/** Two machines have the same engine when their segments may be joined. It is safe in the name of a queue. */
export async function engineName(): Promise<string> {
  return digest(await rendererVersion()).slice(0, 12)
}
