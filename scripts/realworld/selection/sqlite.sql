-- What the corpus lacks. A value that starts with "secret" and a table's name must stay with that table's rows.
CREATE TABLE customers (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, photo BLOB);
INSERT INTO customers (name, photo) VALUES ('Ada', x'00ff275c0a'), ('Zoë', NULL), ('Bo', x''), ('Gone', NULL);
-- The counter is now ahead of the rows, so the rows alone do not bring it back.
DELETE FROM customers WHERE name = 'Gone';

CREATE TABLE audit (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT);
CREATE INDEX audit_by_what ON audit (what);
INSERT INTO audit (what) VALUES ('secretaudit opened'), ('secretaudit closed');

CREATE TABLE orders (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  customer INTEGER NOT NULL REFERENCES customers ON DELETE CASCADE,
  note TEXT,
  total REAL CHECK (total > 0),
  gross REAL AS (total * 1.25)
);
CREATE INDEX orders_large ON orders (customer) WHERE total > 10;
INSERT INTO orders (customer, note, total) VALUES (1, 'quiet', 10), (2, 'two' || char(10) || 'lines', 20.5), (2, NULL, 3);
-- The rows came before the trigger, so a restore that fires it changes rows.
CREATE TRIGGER log_order AFTER INSERT ON orders BEGIN
  UPDATE orders SET note = upper(note) WHERE id = new.id;
  INSERT INTO audit (what) VALUES ('order');
END;

CREATE TABLE "Refund Requests" (code TEXT PRIMARY KEY, "order" INTEGER REFERENCES orders) WITHOUT ROWID;
INSERT INTO "Refund Requests" VALUES ('a', 1), ('b', 2);

CREATE VIRTUAL TABLE letters USING fts5(body);
INSERT INTO letters VALUES ('secretletters red fox'), ('secretletters blue whale');

-- This is an ordinary table, though it is named like the storage of the one above.
CREATE TABLE letters_sent (id INTEGER PRIMARY KEY, day TEXT);
INSERT INTO letters_sent (day) VALUES ('Monday'), ('Friday');

CREATE VIRTUAL TABLE places USING rtree(id, west, east);
INSERT INTO places VALUES (1, 0, 10), (2, 5, 25);

CREATE VIEW large_orders AS SELECT o.id, c.name, o.total FROM orders o JOIN customers c ON c.id = o.customer;
CREATE VIEW best_customers AS SELECT name, sum(total) AS total FROM large_orders GROUP BY name;
CREATE TRIGGER remove_order INSTEAD OF DELETE ON large_orders BEGIN DELETE FROM orders WHERE id = old.id; END;
ANALYZE;
