// Guesses what a column holds, from its name or from its values.

import { isIPv4, isIPv6 } from 'node:net';
import type { FakeGenerator } from './config.js';

/** A `secret` is a password, token or key, and an `identifier` is a passport, tax or account number. */
export type ColumnContent = FakeGenerator | 'secret' | 'identifier';

const PERSON = 'full|display|real|legal|contact|customer|client|owner|author|holder|cardholder|recipient|ship|billing';

/** The first pattern that matches wins. Each is tested against whole words of a name in snake case. */
const NAMES = Object.entries({
  secret: 'pass(word|wd|phrase)?|pwd|secret|token|salt|(api|private|access|activation|session)_?key|otp|cvv|cvc|pin',
  email: 'e?_?mail(address)?',
  ipv6: 'ipv6',
  ip: 'ip(v4)?|ipaddress|remote_addr',
  url: 'url|website|home_?page',
  username: 'user_?name|login(_name)?$|nick(name)?|nicename|screen_name',
  first_name: '(first|given|middle|fore|f)_?name',
  last_name: '(last|family|maiden|sur|l)_?name',
  company: 'company(name)?|employer|organi[sz]ation',
  name: `(${PERSON})_?name|author$`,
  phone: '(tele|cell|home)?phone\\d?|mobile|tel|fax|msisdn',
  credit_card: 'credit_?card|(card|cc)_?(number|num|no)',
  iban: 'iban',
  ssn: 'ssn|social_security',
  identifier: 'passport|(national|tax)_?id(number)?|licen[cs]e_(number|no)|(account|routing)_(number|no)|bank_account',
  zip: 'zip(code)?|post(al)?_?code',
  city: 'city|town',
  state: 'state|province',
  country: 'country',
  address: 'address\\d?|addr|street',
  job_title: 'job_?title|occupation',
  date: 'birth(day|date)?|dob',
  uuid: '[ug]uid',
  paragraph: 'bio(graphy)?|notes?|comments?|description|body|message',
} satisfies Partial<Record<ColumnContent, string>>).map(([content, words]) => ({
  content: content as ColumnContent,
  pattern: new RegExp(`(^|_)(${words})(_|$)`),
}));

export function snakeCase(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4')
    .replace(/\W+/g, '_')
    .toLowerCase();
}

export function contentByName(name: string): ColumnContent | undefined {
  const words = snakeCase(name);
  return NAMES.find(({ pattern }) => pattern.test(words))?.content;
}

export function generatorByName(name: string): FakeGenerator | undefined {
  const content = contentByName(name);
  return content === 'secret' || content === 'identifier' ? 'uuid' : content;
}

export const isEmail = (text: string): boolean => text.length <= 320 && /^[^\s@]+@[^\s@]+\.\p{L}{2,}$/u.test(text);

function isCardNumber(text: string): boolean {
  if (!/^[3-6](?:[ -]?\d){12,18}$/.test(text)) return false;
  const digits = [...text.replace(/\D/g, '')].reverse().map(Number);
  const luhn = digits.reduce((sum, digit, at) => sum + (at % 2 ? ((digit * 2) % 10) + Number(digit > 4) : digit), 0);
  return luhn % 10 === 0;
}

export function contentByValue(text: string): ColumnContent | undefined {
  if (isEmail(text)) return 'email';
  if (isIPv4(text)) return 'ip';
  if (isIPv6(text)) return 'ipv6';
  if (isCardNumber(text)) return 'credit_card';
  if (/^\d{3}-\d\d-\d{4}$/.test(text)) return 'ssn';
  if (/^[A-Z]{2}\d\d(?: ?[A-Z\d]){11,30}$/.test(text)) return 'iban';
  if (/^(\+\d|\(\d+\)|\d{3}-\d{3}-)[\d ().-]{4,20}$/.test(text)) return 'phone';
  return /^\$(2[aby]|argon2\w*|P|[156])\$/.test(text) ? 'secret' : undefined;
}
