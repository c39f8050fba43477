-- The type qdet.determinant.

CREATE TYPE qdet.determinant;

CREATE FUNCTION qdet.determinant_in(cstring) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_in IS 'I/O: reads native or Q-system text';

CREATE FUNCTION qdet.determinant_out(qdet.determinant) RETURNS cstring
    AS 'MODULE_PATHNAME', 'qdet_determinant_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_out IS 'I/O: writes native text';

CREATE FUNCTION qdet.determinant_recv(internal) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_recv IS 'I/O: reads and checks the stored form';

CREATE FUNCTION qdet.determinant_send(qdet.determinant) RETURNS bytea
    AS 'MODULE_PATHNAME', 'qdet_determinant_send' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_send IS 'I/O: writes the stored form';

-- Not compressed: the form is already compact, pglz is slow, and height() reads only a slice.
CREATE TYPE qdet.determinant (
    INPUT = qdet.determinant_in,
    OUTPUT = qdet.determinant_out,
    RECEIVE = qdet.determinant_recv,
    SEND = qdet.determinant_send,
    STORAGE = external
);
COMMENT ON TYPE qdet.determinant IS 'one expression graph for all the outputs of an algorithm';

CREATE FUNCTION qdet.determinant(text) RETURNS qdet.determinant
    AS 'MODULE_PATHNAME', 'qdet_determinant_from_text' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant IS 'converts native or Q-system text to a determinant';

CREATE CAST (text AS qdet.determinant) WITH FUNCTION qdet.determinant(text) AS IMPLICIT;
COMMENT ON CAST (text AS qdet.determinant) IS 'reads native or Q-system text';

CREATE FUNCTION qdet.to_qsystem(q qdet.determinant) RETURNS text
    AS 'MODULE_PATHNAME', 'qdet_to_qsystem' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION qdet.to_qsystem IS 'the determinant as Q-system text, with nothing shared';

CREATE FUNCTION qdet.determinant_eq(qdet.determinant, qdet.determinant) RETURNS bool
    AS 'MODULE_PATHNAME', 'qdet_determinant_eq' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_eq IS 'implementation of = operator';

CREATE FUNCTION qdet.determinant_ne(qdet.determinant, qdet.determinant) RETURNS bool
    AS 'MODULE_PATHNAME', 'qdet_determinant_ne' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_ne IS 'implementation of <> operator';

CREATE FUNCTION qdet.determinant_hash(qdet.determinant) RETURNS int
    AS 'MODULE_PATHNAME', 'qdet_determinant_hash' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.determinant_hash IS 'hash support';

CREATE OPERATOR qdet.= (
    LEFTARG = qdet.determinant, RIGHTARG = qdet.determinant, FUNCTION = qdet.determinant_eq,
    COMMUTATOR = OPERATOR(qdet.=), NEGATOR = OPERATOR(qdet.<>),
    RESTRICT = eqsel, JOIN = eqjoinsel, HASHES
);
COMMENT ON OPERATOR qdet.= (qdet.determinant, qdet.determinant) IS 'the same lines in the same order';

CREATE OPERATOR qdet.<> (
    LEFTARG = qdet.determinant, RIGHTARG = qdet.determinant, FUNCTION = qdet.determinant_ne,
    COMMUTATOR = OPERATOR(qdet.<>), NEGATOR = OPERATOR(qdet.=),
    RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR qdet.<> (qdet.determinant, qdet.determinant) IS 'not the same lines in order';

CREATE OPERATOR CLASS qdet.determinant_ops DEFAULT FOR TYPE qdet.determinant USING hash AS
    OPERATOR 1 qdet.=,
    FUNCTION 1 qdet.determinant_hash(qdet.determinant);
COMMENT ON OPERATOR CLASS qdet.determinant_ops USING hash IS 'hash joins, grouping and indexes';
COMMENT ON OPERATOR FAMILY qdet.determinant_ops USING hash IS 'hash joins, grouping and indexes';
