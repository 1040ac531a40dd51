CREATE TABLE shop (
  id int PRIMARY KEY,
  name varchar(20) NOT NULL UNIQUE,
  city varchar(20),
  code int UNIQUE
);
CREATE TABLE item (
  id int PRIMARY KEY,
  name varchar(20) NOT NULL,
  shop int NOT NULL,
  kit int,
  price numeric(6,2) NOT NULL CHECK (price > 0),
  stock int CHECK (stock >= 0),
  added date NOT NULL,
  FOREIGN KEY (shop) REFERENCES shop (id),
  FOREIGN KEY (kit) REFERENCES item (id)
);
CREATE TABLE sale (
  item int,
  units int NOT NULL,
  rebate int,
  sold timestamp,
  weight double precision,
  FOREIGN KEY (item) REFERENCES item (id)
);
CREATE VIEW dear_item AS SELECT name, stock FROM item WHERE price > 5;
CREATE TABLE review (
  id int PRIMARY KEY,
  stars float(24),
  author varchar(20) NOT NULL,
  tag char(4),
  body text,
  written timestamp(0),
  took time,
  mass numeric
);
CREATE UNIQUE INDEX one_rated ON review (author) WHERE stars IS NOT NULL;
CREATE UNIQUE INDEX one_body ON review ((lower(body)));
CREATE TABLE shelf (
  shop int,
  aisle int,
  PRIMARY KEY (shop, aisle),
  FOREIGN KEY (shop) REFERENCES shop (id)
);
CREATE TABLE delivery (
  shop int,
  aisle int,
  FOREIGN KEY (shop, aisle) REFERENCES shelf (shop, aisle)
);
