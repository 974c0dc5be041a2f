//! Window functions.

cases! {
    (emps, depts, tasks)

    row_number [PARALLEL] { SELECT e.id, ROW_NUMBER() OVER (PARTITION BY e.dept ORDER BY e.pay DESC, e.id) AS n FROM emps e };
    ranks { SELECT e.id, RANK() OVER (ORDER BY e.age) AS r, DENSE_RANK() OVER (ORDER BY e.age) AS d FROM emps e };
    ranks_of_nulls { SELECT e.id, RANK() OVER (PARTITION BY e.active, e.name ORDER BY e.bonus ASC) AS a, DENSE_RANK() OVER (ORDER BY e.nick DESC NULLS FIRST) AS b FROM emps e };
    rank_without_order { SELECT e.id, RANK() OVER (PARTITION BY e.dept) AS r FROM emps e };
    lag_and_lead { SELECT t.id, LAG(t.cost) OVER (ORDER BY t.id) AS a, LEAD(t.tag, 2) OVER (PARTITION BY t.dept ORDER BY t.id) AS b FROM tasks t };
    lag_with_defaults { SELECT t.id, LAG(t.cost, 1, 0) OVER (ORDER BY t.id) AS a, LEAD(t.hours, 3, t.id) OVER (ORDER BY t.id) AS b, LAG(t.tag, 0, "-") OVER (ORDER BY t.id) AS c FROM tasks t };
    difference_from_the_last { SELECT t.id, t.hours - LAG(t.hours) OVER (PARTITION BY t.tag ORDER BY t.id) AS step FROM tasks t };
    whole_partition { SELECT e.id, SUM(e.pay) OVER (PARTITION BY e.dept) AS a, COUNT(*) OVER () AS b, MAX(e.nick) OVER (PARTITION BY e.active) AS c FROM emps e };
    running_through_peers { SELECT e.id, SUM(e.bonus) OVER (ORDER BY e.age) AS a, AVG(e.pay) OVER (PARTITION BY e.active ORDER BY e.age DESC) AS b FROM emps e };
    running_by_rows { SELECT t.id, COUNT(t.cost) OVER (ORDER BY t.hours, t.id ROWS UNBOUNDED PRECEDING) AS n FROM tasks t };
    moving { SELECT t.id, AVG(t.cost) OVER (ORDER BY t.id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING) AS a, MIN(t.hours) OVER (PARTITION BY t.tag ORDER BY t.id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS b FROM tasks t };
    filtered { SELECT t.id, SUM(t.hours) FILTER (WHERE t.cost > 1) OVER (PARTITION BY t.dept ORDER BY t.id) AS s FROM tasks t WHERE t.tag <> "fix" };
    over_groups { SELECT t.tag, RANK() OVER (ORDER BY COUNT(*) DESC) AS r, SUM(COUNT(*)) OVER () AS total FROM tasks t GROUP BY t.tag HAVING MAX(t.hours) > 2 };
    over_a_left_join { SELECT e.id, t.id AS task, COUNT(t.id) OVER (PARTITION BY e.id) AS n FROM emps e LEFT JOIN tasks t ON t.emp = e.id };
    over_an_inner_join { SELECT t.id, DENSE_RANK() OVER (PARTITION BY e.name ORDER BY t.hours) AS r FROM emps e JOIN tasks t ON t.emp = e.id };
    top_of_each { SELECT x.dept, x.id FROM (SELECT e.dept, e.id, ROW_NUMBER() OVER (PARTITION BY e.dept ORDER BY e.pay, e.id) AS n FROM emps e) x WHERE x.n <= 2 };
    in_order_by { SELECT e.id FROM emps e ORDER BY COUNT(*) OVER (PARTITION BY e.age) DESC, e.id LIMIT 8 };
    before_the_limit { SELECT e.id, COUNT(*) OVER () AS total FROM emps e LIMIT 2 };
    distinct { SELECT DISTINCT e.name, MAX(e.age) OVER (PARTITION BY e.name) AS oldest FROM emps e };
    by_expressions { SELECT e.id, CASE WHEN RANK() OVER (PARTITION BY e.age % 2 ORDER BY ABS(e.pay)) = 1 THEN "least" END AS mark FROM emps e };
    in_a_correlated_subquery { SELECT d.id, (SELECT SUM(t.hours) OVER (ORDER BY t.id) FROM tasks t WHERE t.dept = d.id ORDER BY t.id DESC LIMIT 1) AS s FROM depts d };
    shares { SELECT e.id, PERCENT_RANK() OVER (PARTITION BY e.dept ORDER BY e.age) AS p, CUME_DIST() OVER (PARTITION BY e.dept ORDER BY e.bonus ASC) AS c FROM emps e };
    buckets { SELECT e.id, NTILE(4) OVER (ORDER BY e.pay, e.id) AS a, ntile(7) over (PARTITION BY e.active ORDER BY e.id) AS b FROM emps e };
    first_and_last_values { SELECT e.id, FIRST_VALUE(e.nick) OVER (PARTITION BY e.dept ORDER BY e.pay, e.id) AS a, LAST_VALUE(e.age) OVER (ORDER BY e.age) AS b, LAST_VALUE(e.bonus) OVER (ORDER BY e.id ROWS BETWEEN 2 FOLLOWING AND 4 FOLLOWING) AS c FROM emps e };
    beside_the_row { SELECT t.id, SUM(t.hours) OVER (PARTITION BY t.tag ORDER BY t.id ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) AS a, MAX(t.cost) OVER (ORDER BY t.id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS b, COUNT(*) OVER (ORDER BY t.id ROWS BETWEEN 1 PRECEDING AND 3 PRECEDING) AS c FROM tasks t };
    range_of_peers { SELECT e.id, COUNT(*) OVER (ORDER BY e.name, e.active RANGE CURRENT ROW) AS a, SUM(e.pay) OVER (ORDER BY e.bonus ASC RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS b FROM emps e };
    range_of_integers [PARALLEL] { SELECT e.id, SUM(e.age) OVER (PARTITION BY e.active ORDER BY e.bonus ASC RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING) AS a, COUNT(*) OVER (ORDER BY e.dept DESC RANGE BETWEEN 3 PRECEDING AND 1 PRECEDING) AS b FROM emps e };
    range_of_floats { SELECT t.id, AVG(t.hours) OVER (ORDER BY t.cost DESC NULLS FIRST RANGE BETWEEN 0.5 FOLLOWING AND 2 FOLLOWING) AS a, COUNT(*) OVER (ORDER BY t.cost NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND 0.25 PRECEDING) AS b FROM tasks t };
    range_over_groups { SELECT e.age, SUM(COUNT(*)) OVER (ORDER BY e.age RANGE 2 PRECEDING) AS n FROM emps e GROUP BY e.age };
    named { SELECT e.id, RANK() OVER by_age AS a, SUM(e.pay) OVER (by_age RANGE 1 PRECEDING) AS b, COUNT(*) OVER team AS c FROM emps e WINDOW team AS (PARTITION BY e.dept), by_age AS (team ORDER BY e.age) ORDER BY RANK() OVER by_age, e.id };
    named_in_each_select { SELECT x.id, x.n + COUNT(*) OVER w AS n FROM (SELECT e.id, e.age, COUNT(*) OVER w AS n FROM emps e WINDOW w AS (PARTITION BY e.name)) x WINDOW w AS (ORDER BY x.age) UNION ALL SELECT t.id, t.hours + RANK() OVER w AS n FROM tasks t WINDOW w AS (ORDER BY t.tag), unused AS (ORDER BY (SELECT MAX(d.id) FROM depts d)) };
}
