-- The catalog: its tables, their triggers, and the views that read them.

CREATE TABLE qdet.algorithms (
    id bigserial PRIMARY KEY,
    name text NOT NULL UNIQUE,
    description text,
    problem text,
    method text,
    program qdet.program,
    branches text CHECK (branches IN ('split', 'merge', 'select')),
    entry text
);
COMMENT ON TABLE qdet.algorithms IS 'the algorithms under study';
COMMENT ON SEQUENCE qdet.algorithms_id_seq IS 'ids of algorithms';
COMMENT ON COLUMN qdet.algorithms.problem IS 'what it solves; algorithms for one problem are rivals';
COMMENT ON COLUMN qdet.algorithms.method IS 'the numerical method that it is one form of';
COMMENT ON COLUMN qdet.algorithms.program IS 'null if its determinants come from elsewhere';
COMMENT ON COLUMN qdet.algorithms.branches IS 'passed to build() by study()';
COMMENT ON COLUMN qdet.algorithms.entry IS 'passed to build() by study()';

-- NOT NULL is checked column by column. "determinant" comes before the columns that are derived from
-- it, so that a row without one gets an error that names it.
CREATE TABLE qdet.determinants (
    id bigserial PRIMARY KEY,
    algorithm_id bigint NOT NULL REFERENCES qdet.algorithms ON UPDATE CASCADE ON DELETE CASCADE,
    params jsonb NOT NULL DEFAULT '{}',
    determinant qdet.determinant NOT NULL,
    iterations bigint NOT NULL,
    terms bigint NOT NULL,
    pairs bigint NOT NULL,
    height bigint NOT NULL,
    width bigint NOT NULL,
    work bigint NOT NULL,
    expanded_width float8 NOT NULL,
    balanced_height bigint NOT NULL,
    balanced_width bigint NOT NULL,
    balanced_work bigint NOT NULL,
    UNIQUE (algorithm_id, params)
) WITH (toast_tuple_target = 256);
COMMENT ON TABLE qdet.determinants IS
    'a determinant for each algorithm and size; a trigger sets the columns after "determinant"';
COMMENT ON SEQUENCE qdet.determinants_id_seq IS 'ids of determinants';

SELECT pg_catalog.pg_extension_config_dump('qdet.algorithms', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.algorithms_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.determinants', '');
SELECT pg_catalog.pg_extension_config_dump('qdet.determinants_id_seq', '');

CREATE FUNCTION qdet.measure_row() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qdet_measure_row' LANGUAGE c;
COMMENT ON FUNCTION qdet.measure_row IS 'trigger: sets the derived columns of a determinant';

CREATE TRIGGER measure_row BEFORE INSERT OR UPDATE ON qdet.determinants
    FOR EACH ROW EXECUTE FUNCTION qdet.measure_row();
COMMENT ON TRIGGER measure_row ON qdet.determinants IS 'sets the derived columns on every write';

-- pg_restore -j loads an extension's tables in any order, with their foreign keys in force, so a
-- determinant can arrive before its algorithm. It then waits for as long as another worker of the same
-- restore (same database, user and application) is active or was in the last ten seconds, and is not
-- itself waiting. After that, the foreign key decides.
CREATE FUNCTION qdet.await_algorithm() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    WHILE NOT EXISTS (SELECT FROM qdet.algorithms WHERE id = NEW.algorithm_id) AND EXISTS (
        SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
          AND application_name = current_setting('application_name')
          AND wait_event IS DISTINCT FROM 'PgSleep' AND wait_event_type IS DISTINCT FROM 'Lock'
          AND (state = 'active' OR state_change > clock_timestamp() - interval '10 seconds')
    ) LOOP
        PERFORM pg_sleep(0.05), pg_stat_clear_snapshot();
    END LOOP;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION qdet.await_algorithm IS
    'trigger: in a parallel restore, waits while another worker may yet load the algorithm';

-- Only in a restore, which always turns check_function_bodies off.
CREATE TRIGGER await_algorithm BEFORE INSERT ON qdet.determinants FOR EACH ROW
    WHEN (pg_catalog.current_setting('check_function_bodies') = 'off')
    EXECUTE FUNCTION qdet.await_algorithm();
COMMENT ON TRIGGER await_algorithm ON qdet.determinants IS 'orders a parallel restore';

CREATE FUNCTION qdet.drop_stale_determinants() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    affected bigint;
BEGIN
    -- Determinants that no program made, or that none can make again, are not ours to delete.
    IF OLD.program IS NULL OR NEW.program IS NULL THEN
        SELECT count(*) INTO affected FROM qdet.determinants WHERE algorithm_id = NEW.id;
        IF affected > 0 AND (OLD.program IS NULL) <> (NEW.program IS NULL) THEN
            RAISE NOTICE 'algorithm "%" % program, and keeps its stored determinants (%)', NEW.name,
                CASE WHEN NEW.program IS NULL THEN 'has lost its' ELSE 'now has a' END, affected
                USING HINT = 'Delete them from qdet.determinants if they no longer describe it.';
        END IF;
        RETURN NULL;
    END IF;

    DELETE FROM qdet.determinants WHERE algorithm_id = NEW.id;
    GET DIAGNOSTICS affected = ROW_COUNT;
    IF affected > 0 THEN
        RAISE NOTICE 'algorithm "%" has changed, so its stored determinants (%) are deleted',
            NEW.name, affected USING HINT = 'qdet.study() builds them anew.';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION qdet.drop_stale_determinants IS 'trigger: deletes what an old program built';

CREATE TRIGGER drop_stale_determinants AFTER UPDATE ON qdet.algorithms FOR EACH ROW
    WHEN ((OLD.program::text, OLD.branches, OLD.entry)
          IS DISTINCT FROM (NEW.program::text, NEW.branches, NEW.entry))
    EXECUTE FUNCTION qdet.drop_stale_determinants();
COMMENT ON TRIGGER drop_stale_determinants ON qdet.algorithms IS 'deletes what an old program built';

CREATE FUNCTION qdet.algorithm_id(algorithm text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    found_id bigint := (SELECT id FROM qdet.algorithms WHERE name = algorithm);
BEGIN
    IF found_id IS NULL THEN
        RAISE undefined_object USING MESSAGE = format('algorithm "%s" does not exist', algorithm),
            HINT = 'The view qdet.algorithm_summary lists the algorithms.';
    END IF;
    RETURN found_id;
END
$$;
COMMENT ON FUNCTION qdet.algorithm_id IS 'the id of the algorithm with this name, or an error';

CREATE VIEW qdet.algorithm_summary AS
SELECT a.id, a.name, a.description, a.problem, a.method,
       (SELECT count(*) FROM qdet.determinants d WHERE d.algorithm_id = a.id) AS determinants,
       a.program IS NOT NULL AS has_program
FROM qdet.algorithms a;
COMMENT ON VIEW qdet.algorithm_summary IS 'a row for each algorithm, with its count of determinants';

CREATE VIEW qdet.resources AS
SELECT a.name AS algorithm, d.params, d.iterations, d.terms, d.pairs, d.height, d.width, d.work,
       d.expanded_width, d.balanced_height, d.balanced_width, d.balanced_work
FROM qdet.determinants d JOIN qdet.algorithms a ON a.id = d.algorithm_id;
COMMENT ON VIEW qdet.resources IS 'a row for each stored determinant, with its measures';

CREATE VIEW qdet.resource_parameters AS
SELECT r.algorithm, r.params, p.key AS parameter,
       CASE WHEN jsonb_typeof(p.value) = 'number' THEN p.value::numeric END AS value,
       r.iterations, r.terms, r.pairs, r.height, r.width, r.work,
       r.expanded_width, r.balanced_height, r.balanced_width, r.balanced_work
FROM qdet.resources r, jsonb_each(r.params) p;
COMMENT ON VIEW qdet.resource_parameters IS 'the rows of resources, once for each parameter';

GRANT SELECT ON qdet.algorithms, qdet.algorithms_id_seq, qdet.determinants, qdet.determinants_id_seq,
    qdet.algorithm_summary, qdet.resources, qdet.resource_parameters TO PUBLIC;
