\set ECHO none
\i ../../test/regress.psql
-- Each of these is "x=я".
SELECT bytes, encoding, decode(bytes, encoding) FROM (VALUES
    ('\x783dd18f'::bytea, NULL), ('\xefbbbf783dd18f', NULL),
    ('\xfffe78003d004f04', NULL), ('\xfeff0078003d044f', NULL),
    ('\x78003d004f04', NULL), ('\x0078003d044f', NULL),
    ('\x0078003d044f', 'UTF-16'), ('\x78003d004f04', 'utf-16le'), ('\x0078003d044f', 'UTF16BE'),
    ('\x783dff', 'windows-1251'), ('\x783dff', 'cp1251'), ('\x783dd1', 'KOI8-R'),
    ('\xefbbbf783dd18f', 'windows-1251')
) AS file (bytes, encoding);

SELECT ascii(qdet.decode('\xfffe3dd800de')) = x'1F600'::int AS surrogates,
       qdet.decode('') AS empty, qdet.decode(NULL) AS nothing;

-- A character may straddle two of the pieces that are converted at once.
SELECT qdet.decode(convert_to(long, 'EUC_JP'), 'EUC_JP') = long AS whole FROM concat('x', repeat('я', 600000)) AS long;

SELECT error_of(format('SELECT qdet.decode(%L, %L)', bytes, encoding)) FROM (VALUES
    ('\x783dff', NULL), ('\xfffe780078', NULL), ('\xfffe3dd87800', NULL), ('\x780078', 'latin1'),
    ('\x78', 'klingon')
) AS bad (bytes, encoding);
ROLLBACK;
