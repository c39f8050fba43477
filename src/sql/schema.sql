\echo Use "CREATE EXTENSION qdet" to load this file. \quit

COMMENT ON SCHEMA qdet IS 'Q-determinants: how parallel an algorithm is';
GRANT USAGE ON SCHEMA qdet TO PUBLIC;
