import { copyFileSync, mkdirSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { buildFfmpeg, buildLib, buildServer } from './build/bundles.mjs'
import { buildClient } from './build/client.mjs'
import { linkModules, removeOutput } from './build/files.mjs'
import { buildIcons, buildPhrases } from './build/records.mjs'
import { buildStamp } from './build/stamp.mjs'
import { buildStandalone } from './build/standalone.mjs'
import { root } from './setup/project.mjs'

const { values } = parseArgs({ options: { quick: { type: 'boolean' }, out: { type: 'string' } } })
const out = resolve(values.out ?? join(root, 'dist'))

/** One step's failure leaves the others to finish, so that a run reports every fault. */
async function runSteps(steps) {
  const runs = Object.entries(steps).map(async ([name, step]) => {
    try {
      await step(out)
    } catch (error) {
      console.error(`The ${name} did not build: ${error.message}`)
      process.exitCode = 1
    }
  })
  await Promise.all(runs)
}

// A quick build would take away the packages of a full one, and the files of a running server.
const stamp = buildStamp(out)
if (values.quick && stamp.isCurrent) process.exit(0)

rmSync(join(out, '.built'), { force: true })
removeOutput(out)
for (const part of ['client/json', 'lib', 'ffmpeg', 'server']) mkdirSync(join(out, part), { recursive: true })
linkModules(out)
await runSteps({
  client: buildClient,
  lib: buildLib,
  'FFmpeg toolkit': buildFfmpeg,
  server: buildServer,
  phrases: buildPhrases,
  icons: buildIcons,
  'sample mash': () => copyFileSync(join(root, 'json/sample.json'), join(out, 'client/json/sample.json')),
  'standalone page': buildStandalone,
  assets: async () => (await import('./build/assets.mjs')).buildAssets(out),
  schema: async () => (await import('./build/schema.mjs')).buildSchema(out),
})
if (!values.quick && !process.exitCode)
  await runSteps({ packages: async () => (await import('./build/packages.mjs')).buildPackages(out) })
if (!process.exitCode) stamp.mark()
