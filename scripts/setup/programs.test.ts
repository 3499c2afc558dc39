import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../../tests/support/folders.ts'
import { ensurePrograms, findProgram } from './programs.mjs'

/** A PATH with nothing on it but a package manager that makes each package a program. */
function machine() {
  const PATH = scratchFolder()
  const script = `#!/bin/sh\necho "$@" >> ${PATH}/log\nfor name; do case $name in ffmpeg|redis-server) /bin/cp /bin/sh ${PATH}/$name; esac; done\n`
  writeFileSync(join(PATH, 'apt-get'), script, { mode: 0o755 })
  return { PATH }
}

test('root installs what is missing, once', () => {
  const environment = machine()
  for (let run = 0; run < 2; run++) ensurePrograms(['ffmpeg', 'redis'], environment, true)
  assert.equal(
    readFileSync(join(environment.PATH, 'log'), 'utf8'),
    'update -qq\ninstall -y -qq ffmpeg redis-server\n',
  )
  assert.equal(findProgram('ffmpeg', environment), join(environment.PATH, 'ffmpeg'))
})

test('anyone else is given the command', () => {
  assert.throws(
    () => ensurePrograms(['ffmpeg', 'browser'], machine(), false),
    /sudo apt-get update -qq && sudo apt-get install -y -qq ffmpeg chromium$/,
  )
})

test('a setting wins, and a wrong one is said', () => {
  assert.equal(findProgram('ffmpeg', { FFMPEG_PATH: '/bin/sh' }), '/bin/sh')
  assert.throws(
    () => ensurePrograms(['ffmpeg'], { ...machine(), FFMPEG_PATH: '/no/such' }, true),
    /FFMPEG_PATH is "\/no\/such"/,
  )
})
