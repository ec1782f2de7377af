/**
 * The names of the types, functions and operator classes that common extensions bring, since a dump does not list
 * them. An extension that another one requires is listed with that one's names too.
 */
const PROVIDED: Record<string, RegExp> = {
  btree_gin: /^gin$/,
  btree_gist: /^gist$|^gist_\w+_ops$/,
  citext: /^citext/,
  cube: /^cube|^earth|^ll_to_earth$/,
  earthdistance: /^earth|^ll_to_earth$|^geo_distance$/,
  fuzzystrmatch: /^(soundex|difference|levenshtein\w*|d?metaphone\w*|daitch_mokotoff)$/,
  hstore: /hstore|^[as](keys|vals)$/,
  intarray: /__int(big)?_ops$|^(icount|uniq|sort_asc|sort_desc|subarray|query_int)$/,
  isn: /^(ean13|isbn|isbn13|ismn|ismn13|issn|issn13|upc)$/,
  lo: /^lo(_manage)?$/,
  ltree: /ltree|^(lquery|ltxtquery|nlevel|subpath|lca)$/,
  moddatetime: /^moddatetime$/,
  pg_buffercache: /^pg_buffercache/,
  pg_stat_statements: /^pg_stat_statements/,
  pg_trgm: /trgm|similarity/,
  pgcrypto: /^(crypt|gen_salt|digest|hmac|(en|de)crypt(_iv)?|gen_random_(bytes|uuid)|pgp_\w+|(de)?armor)$/,
  plpgsql: /^$/,
  postgis: /^(geometry|geography|box[23]d|spatial_ref_sys|_?st_\w+|gist_geo\w+)$/,
  tablefunc: /^(crosstab\d?|connectby|normal_rand)$/,
  unaccent: /^unaccent$/,
  'uuid-ossp': /^uuid_(generate_v\w+|nil|ns_\w+)$/,
  vector: /^(vector|halfvec|sparsevec|hnsw$|ivfflat$)/,
};

export function extensionProvides(extension: string, name: string): boolean | undefined {
  return Object.hasOwn(PROVIDED, extension) ? PROVIDED[extension]!.test(name) : undefined;
}
