-- What report.js and client.js expect to see.
\set dot `cat docs/examples/dot.json`
\set doubling `cat docs/examples/dot_doubling.json`
\set quadratic `cat docs/examples/quadratic.json`

INSERT INTO qdet.algorithms (name, description, problem, method, program) VALUES
    ('loop', 'One sum after another', 'scalar product', 'direct', :'dot'),
    ($$Сдваивание <b>"x"</b> & 'y' {b} $& #1%$$,
     $$</template></script><img src=x onerror="alert(1)"> &amp; <!-- \n описание$$,
     'scalar product', '<i>пары</i>', :'doubling'),
    ('quadratic', NULL, 'roots & <u>radicals</u>', NULL,
     replace(:'quadratic', 'no real solution', '</script>корней нет')),
    ('__proto__', repeat('long', 100), NULL, NULL, NULL);

SELECT count(*) FROM qdet.algorithms, qdet.study(name, '{"n": [2, 3, 4, 5, 8, 9, 16, 17, 500]}')
WHERE problem = 'scalar product';
SELECT count(*) FROM qdet.study('quadratic');
UPDATE qdet.determinants SET params = '{"A": {"n": 2, "p": [0, 1]}, "f": "<b>", "w": null}' WHERE params = '{}';
