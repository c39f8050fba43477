-- Written by hand. docs/contributing.md has the rules, and test/system/update.sh holds them.

\echo Use "ALTER EXTENSION qdet UPDATE" to load this file. \quit

SET LOCAL search_path = pg_catalog, pg_temp;

ALTER TABLE qdet.algorithms
    DROP CONSTRAINT algorithms_branches_check,
    ADD CONSTRAINT algorithms_branches_check CHECK (branches IN ('split', 'merge', 'select'));
