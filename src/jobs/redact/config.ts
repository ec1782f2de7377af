export const strategies = ['null', 'constant', 'hash', 'mask', 'fake', 'shuffle', 'skip'] as const;

export const generators = [
  ...(['email', 'name', 'first_name', 'last_name', 'phone', 'address', 'city', 'state', 'zip', 'country'] as const),
  ...(['company', 'job_title', 'username', 'url', 'ip', 'ipv6', 'uuid', 'date', 'datetime', 'credit_card'] as const),
  ...(['iban', 'ssn', 'lorem', 'paragraph', 'sentence', 'time', 'word'] as const),
] as const;

/** Other names for generators, as the Rust tool has them. */
const synonyms = {
  full_name: 'name',
  safe_email: 'email',
  phone_number: 'phone',
  user_name: 'username',
  street_address: 'address',
  street: 'address',
  zip_code: 'zip',
  postal_code: 'zip',
  company_name: 'company',
  date_time: 'datetime',
} as const;

export type GeneratorName = FakeGenerator | keyof typeof synonyms;
export const generatorNames = [...generators, ...Object.keys(synonyms)] as GeneratorName[];

export function generatorNamed(name: GeneratorName): FakeGenerator {
  return Object.hasOwn(synonyms, name) ? synonyms[name as keyof typeof synonyms] : (name as FakeGenerator);
}

export type RedactStrategy = (typeof strategies)[number];
export type FakeGenerator = (typeof generators)[number];

export interface RedactMethod {
  /** YAML reads a bare `null` as no value, so that means the strategy too. */
  strategy: RedactStrategy | null;
  /** The value that `constant` writes. */
  value?: string | number | boolean;
  /** Whether `hash` keeps what follows the `@` of an address. */
  preserve_domain?: boolean;
  /** The pattern of `mask`: `*` hides a character, `X` keeps it, and `#` is a random digit. */
  pattern?: string;
  /** The kind of value that `fake` makes. Default: chosen by the column's name. */
  generator?: GeneratorName;
}

export interface RedactRule extends RedactMethod {
  /** A glob over `table.column`, or over the column's name alone. */
  column: string;
}

export interface RedactConfig {
  seed?: string | number;
  locale?: string;
  /** The method for columns that no rule matches. */
  defaults?: RedactMethod | { strategy: RedactMethod };
  /** Tables whose rows pass through as they are. */
  skip_tables?: string[] | null;
  rules?: RedactRule[] | null;
}

const method = {
  strategy: { enum: [...strategies, null], description: 'What to do with the values; skip passes them through' },
  value: { type: ['string', 'number', 'boolean'], description: 'For constant: what every value becomes' },
  preserve_domain: { type: 'boolean', description: 'For hash: keep what follows the @ of an address' },
  pattern: { type: 'string', minLength: 1, description: 'For mask: * hides, X keeps, # is a random digit' },
  generator: { enum: generatorNames, description: 'For fake: the kind of value (default: by the name of the column)' },
};

const methodSchema = { type: 'object', additionalProperties: false, required: ['strategy'], properties: method };

export const configSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'sql-splitter redact config',
  type: 'object',
  additionalProperties: false,
  properties: {
    seed: { type: ['string', 'number'], description: 'The secret that hashes and fakes derive from' },
    locale: { type: 'string', description: 'Language and region of fakes, such as de or pt_BR' },
    defaults: {
      type: 'object',
      description: 'For columns that no rule matches',
      required: ['strategy'],
      // The Rust tool nests the method under `strategy`.
      if: { required: ['strategy'], properties: { strategy: { type: 'object' } } },
      // biome-ignore lint/suspicious/noThenProperty: It is a keyword of JSON Schema.
      then: { additionalProperties: false, properties: { strategy: methodSchema } },
      else: methodSchema,
    },
    skip_tables: {
      type: ['array', 'null'],
      items: { type: 'string' },
      description: 'Names or globs of tables whose rows pass through as they are',
    },
    rules: {
      type: ['array', 'null'],
      items: {
        type: 'object',
        additionalProperties: false,
        required: ['column', 'strategy'],
        properties: { column: { type: 'string', minLength: 1, description: 'A glob over table.column' }, ...method },
      },
    },
  },
};
