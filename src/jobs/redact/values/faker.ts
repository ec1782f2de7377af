import type { Faker } from '@faker-js/faker';
import { errorCode, UsageError } from '../../../support/errors.js';
import { importOptional } from '../../../support/packages.js';
import type { FakeGenerator } from '../config.js';
import { randomValues } from './hash.js';
import type { Random } from './secret.js';

const PACKAGE = '@faker-js/faker';

/** `room` lets a generator choose a short form. */
const GENERATORS: Record<FakeGenerator, (faker: Faker, room: number, random: Random) => string> = {
  // These domains are reserved, so no test mail reaches a person.
  email: (faker) => faker.internet.exampleEmail().toLowerCase(),
  name: (faker) => faker.person.fullName(),
  first_name: (faker) => faker.person.firstName(),
  last_name: (faker) => faker.person.lastName(),
  phone: (faker, room) => faker.phone.number({ style: room < 16 ? 'international' : 'national' }),
  address: (faker) => faker.location.streetAddress(),
  city: (faker) => faker.location.city(),
  state: (faker, room) =>
    faker.location.state({ abbreviated: room < 4 && !!faker.rawDefinitions.location?.state_abbr }),
  zip: (faker) => faker.location.zipCode(),
  country: (faker, room) =>
    room < 4 ? faker.location.countryCode(room < 3 ? 'alpha-2' : 'alpha-3') : faker.location.country(),
  company: (faker) => faker.company.name(),
  job_title: (faker) => faker.person.jobTitle(),
  username: (faker) => faker.internet.username().toLowerCase(),
  url: (faker) => `https://${faker.internet.domainWord()}.example.com/`,
  ip: (_, __, random) => randomValues.ipv4(random),
  ipv6: (_, __, random) => randomValues.ipv6(random),
  uuid: (_, room, random) => randomValues.uuid(random).replaceAll('-', room < 36 ? '' : '-'),
  date: (_, __, random) => randomValues.date(random),
  datetime: (_, __, random) => randomValues.timestamp(random),
  credit_card: (faker, room) => faker.finance.creditCardNumber().replaceAll('-', room < 19 ? '' : '-'),
  iban: (faker) => faker.finance.iban(),
  // No real number starts with 9.
  ssn: (faker, room) => faker.helpers.replaceSymbols(room < 11 ? '9########' : '9##-##-####'),
  lorem: (faker) => faker.lorem.words({ min: 3, max: 8 }),
  paragraph: (faker) => faker.lorem.paragraph(),
  sentence: (faker) => faker.lorem.sentence(),
  time: (_, __, random) => randomValues.time(random),
  word: (faker) => faker.lorem.word(),
};

const importLocale = async (name: string): Promise<Faker> => (await import(`${PACKAGE}/locale/${name}`)).faker;

/** `pt-br` is `pt_BR`, and `de_DE` is `de`. */
function spellings(locale: string): string[] {
  const [language = '', region, ...rest] = locale.toLowerCase().split(/[-_]/);
  const regional = [language, (region ?? language).toUpperCase(), ...rest].join('_');
  return [locale, regional, language].filter((name) => /^\w+$/.test(name));
}

/** Loads the one locale: all of them together take half a second. */
async function findLocale(locale: string): Promise<Faker> {
  await importOptional(PACKAGE, 'the fake strategy', () => importLocale('base'));
  for (const name of spellings(locale)) {
    try {
      return await importLocale(name);
    } catch (error) {
      if (errorCode(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
    }
  }
  throw new UsageError(`there are no fakes for the locale "${locale}"`, {
    hint: 'Try en, en_GB, de, fr, es, it, nl, pl, pt_BR, ru, ja, ko or zh_CN; fakerjs.dev lists them all.',
  });
}

/** Faker, drawing from the stream that each call gives it. */
export class Fakes {
  private random: Random = Math.random;
  private readonly faker: Faker;

  private constructor(
    model: Faker,
    private readonly locale: string,
  ) {
    const randomizer = { next: () => this.random(), seed: () => undefined };
    this.faker = new (model.constructor as typeof Faker)({ locale: model.rawDefinitions, randomizer });
  }

  static async load(locale: string): Promise<Fakes> {
    return new Fakes(await findLocale(locale), locale);
  }

  draw(generator: FakeGenerator, room: number, random: Random): string {
    this.random = random;
    try {
      return GENERATORS[generator](this.faker, room, random);
    } catch (cause) {
      const hint = 'Choose another generator or locale.';
      throw new UsageError(`the locale ${this.locale} has no fakes of the kind ${generator}`, { hint, cause });
    }
  }
}
