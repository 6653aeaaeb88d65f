// Signs credentials of the kind that is named, "plain" or "badge", and prints them on one line. Then, for each line that it reads,
// it verifies them all with Digital Bazaar's suite, and prints the microseconds that one took.
import { readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { contexts as base } from '@digitalbazaar/credentials-context'
import { DataIntegrityProof } from '@digitalbazaar/data-integrity'
import { generate } from '@digitalbazaar/ed25519-multikey'
import { cryptosuite } from '@digitalbazaar/eddsa-rdfc-2022-cryptosuite'
import { issue, verifyCredential } from '@digitalbazaar/vc'

const OPEN_BADGES = 'https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json'
const shipped = new URL('../../core/verifier/src/main/resources/io/didstream/verifier/format/dataintegrity/contexts/', import.meta.url)
const contexts = new Map([...base, [OPEN_BADGES, JSON.parse(readFileSync(new URL('open-badges-3.0.3.jsonld', shipped)))]])

const key = await generate()
key.controller = `did:key:${key.publicKeyMultibase}`
key.id = `${key.controller}#${key.publicKeyMultibase}`
const known = new Map([
  ...contexts,
  [key.id, await key.export({ publicKey: true })],
  [key.controller, { '@context': 'https://www.w3.org/ns/did/v1', id: key.controller, assertionMethod: [key.id] }],
])
// The tag lets jsonld keep what it has processed, which is its fastest way.
const documentLoader = async (url) => ({ documentUrl: url, document: known.get(url), tag: contexts.has(url) ? 'static' : undefined })

const kinds = {
  plain: (n) => ({
    '@context': ['https://www.w3.org/ns/credentials/v2', 'https://www.w3.org/ns/credentials/undefined-terms/v2'],
    type: ['VerifiableCredential', 'MembershipCredential'],
    issuer: key.controller,
    validFrom: '2025-06-01T00:00:00Z',
    credentialSubject: { id: `did:example:member${n}`, name: `Member ${n}`, level: 'gold' },
  }),
  badge: (n) => ({
    '@context': ['https://www.w3.org/ns/credentials/v2', OPEN_BADGES],
    id: `https://college.example/credentials/${n}`,
    type: ['VerifiableCredential', 'OpenBadgeCredential'],
    name: 'Bicycle repair',
    issuer: { id: key.controller, type: ['Profile'], name: 'Example College', url: 'https://college.example' },
    validFrom: '2025-06-01T00:00:00Z',
    credentialSubject: {
      type: ['AchievementSubject'],
      identifier: [{ type: 'IdentityObject', identityType: 'emailAddress', hashed: false, identityHash: `learner${n}@college.example` }],
      achievement: {
        id: `https://college.example/achievements/${n % 20}`,
        type: ['Achievement'],
        achievementType: 'Badge',
        name: 'Bicycle repair',
        description: 'Can true a wheel, replace a chain and adjust brakes and gears.',
        criteria: { narrative: 'Repaired three bicycles under the eyes of an instructor.' },
        image: { id: `https://college.example/achievements/${n % 20}.png`, type: 'Image' },
      },
    },
  }),
}

const credentials = []
for (let n = 0; n < 200; n++) {
  const credential = kinds[process.argv[2]](n)
  // Each proof has a time of its own, as real ones do.
  const date = new Date(Date.UTC(2025, 5, 1, 0, n))
  credentials.push(await issue({ credential, suite: new DataIntegrityProof({ signer: key.signer(), cryptosuite, date }), documentLoader }))
}
console.log(JSON.stringify(credentials))

const suite = new DataIntegrityProof({ cryptosuite })
for await (const _ of createInterface({ input: process.stdin })) {
  const start = performance.now()
  for (const credential of credentials) {
    const result = await verifyCredential({ credential, suite, documentLoader })
    if (!result.verified) throw result.error
  }
  console.log(((performance.now() - start) * 1000) / credentials.length)
}
