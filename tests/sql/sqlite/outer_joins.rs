//! `LEFT`, `RIGHT` and `FULL` joins, where a condition's place decides its meaning.

cases! {
    (emps, depts, tasks)

    left [PARALLEL] { SELECT e.id, d.name, d.budget FROM emps e LEFT JOIN depts d ON e.dept = d.id };
    left_with_right_condition { SELECT e.id, d.name FROM emps e LEFT OUTER JOIN depts d ON e.dept = d.id AND d.budget > 3 };
    left_with_left_condition { SELECT e.id, d.name FROM emps e LEFT JOIN depts d ON e.dept = d.id AND e.active };
    left_then_where { SELECT e.id, d.name FROM emps e LEFT JOIN depts d ON e.dept = d.id WHERE d.budget > 3 AND e.active };
    left_unmatched { SELECT e.id FROM emps e LEFT JOIN tasks t ON t.emp = e.id WHERE t.id IS NULL };
    left_where_either { SELECT e.id, d.id AS dept FROM emps e LEFT JOIN depts d ON e.dept = d.id WHERE (d.id IS NULL AND e.active) OR (d.budget > 2 AND e.age > 24) };
    left_on_inequality { SELECT e.id, d.budget FROM emps e LEFT JOIN depts d ON d.budget < e.bonus };
    left_on_false { SELECT e.id, d.id AS dept FROM emps e LEFT JOIN depts d ON 1 = 0 };
    left_counts [PARALLEL] { SELECT e.id, COUNT(t.id) AS n, SUM(t.cost) AS cost FROM emps e LEFT JOIN tasks t ON t.emp = e.id GROUP BY e.id };
    left_twice { SELECT t.id, e.name, COALESCE(d.name, "none") AS dept FROM tasks t LEFT JOIN emps e ON t.emp = e.id LEFT JOIN depts d ON d.id = e.dept };
    left_then_inner { SELECT t.id, d.name FROM tasks t LEFT JOIN emps e ON t.emp = e.id JOIN depts d ON d.id = COALESCE(e.dept, t.dept) };
    left_then_inner_on_the_first { SELECT t.id, e.name, d.city FROM tasks t LEFT JOIN emps e ON t.emp = e.id JOIN depts d ON d.id = t.dept };
    left_where_equal { SELECT t.id FROM tasks t LEFT JOIN emps e ON t.emp = e.id WHERE e.dept = t.dept };
    left_tied_on_its_optional_side { SELECT d.id, (SELECT SUM(t.hours) FROM tasks t LEFT JOIN emps e ON e.id = t.emp AND t.hours > 1 LEFT JOIN emps b ON b.id = e.boss AND d.budget > 1 WHERE b.dept = d.id AND e.nick IS NULL) AS n FROM depts d };
    left_after_cross { SELECT e.id, d.id AS dept, t.id AS task FROM emps e CROSS JOIN depts d LEFT JOIN tasks t ON t.emp = e.id AND t.dept = d.id };
    left_method_and_nested_field { SELECT t.id, e.name.chars().count() AS n, e.home.zip FROM tasks t LEFT JOIN emps e ON t.emp = e.id }
        = "SELECT t.id, length(e.name), e.home_zip FROM tasks t LEFT JOIN emps e ON t.emp = e.id";
    left_own_collection { SELECT e.id, s.tag FROM emps e LEFT JOIN e.skills s ON s.level > 1 }
        = "SELECT e.id, s.tag FROM emps e LEFT JOIN skills s ON s.emp = e.id AND s.level > 1";
    collection_of_an_optional_row { SELECT t.id, s.tag FROM tasks t LEFT JOIN emps e ON t.emp = e.id LEFT JOIN e.skills s }
        = "SELECT t.id, s.tag FROM tasks t LEFT JOIN emps e ON t.emp = e.id LEFT JOIN skills s ON s.emp = e.id";
    right { SELECT e.id, d.name FROM emps e RIGHT JOIN depts d ON e.dept = d.id };
    right_with_conditions { SELECT e.id, d.name FROM emps e RIGHT OUTER JOIN depts d ON e.dept = d.id AND e.active AND d.budget > 2 WHERE d.city <> "Oslo" };
    right_unmatched { SELECT d.id FROM emps e RIGHT JOIN depts d ON e.dept = d.id WHERE e.id IS NULL };
    right_after_inner { SELECT t.id, e.name, d.name AS dept FROM tasks t JOIN emps e ON t.emp = e.id RIGHT JOIN depts d ON d.id = e.dept };
    right_after_left { SELECT t.id, e.name, d.name AS dept FROM tasks t LEFT JOIN emps e ON t.emp = e.id RIGHT JOIN depts d ON d.id = t.dept };
    right_then_inner { SELECT t.id, e.name FROM emps e RIGHT JOIN tasks t ON t.emp = e.id JOIN depts d ON d.id = t.dept AND e.id IS NULL };
    full [PARALLEL] { SELECT e.id, d.id AS dept FROM emps e FULL JOIN depts d ON e.dept = d.id };
    full_with_conditions { SELECT e.id, d.name FROM emps e FULL OUTER JOIN depts d ON e.dept = d.id AND e.active AND d.budget > 2 WHERE d.city IS NULL };
    full_on_text_and_inequality { SELECT e.id, d.budget FROM emps e FULL JOIN depts d ON e.name = d.name AND e.bonus < d.budget };
    full_twice { SELECT e.id, d.name, t.id AS task FROM emps e FULL JOIN depts d ON e.dept = d.id FULL JOIN tasks t ON t.emp = e.id };
    full_grouped { SELECT COALESCE(d.id, t.dept) AS dept, COUNT(t.id) AS n FROM depts d FULL JOIN tasks t ON t.dept = d.id GROUP BY 1 };
}
