CREATE TABLE store (
  id int PRIMARY KEY,
  name varchar(30) NOT NULL UNIQUE,
  city varchar(30),
  code char(2)
);
CREATE TABLE clerk (
  id int PRIMARY KEY,
  name varchar(30) NOT NULL,
  store_id int NOT NULL,
  boss_id int,
  salary numeric(7, 2) NOT NULL CHECK (salary > 0),
  bonus int,
  hired date NOT NULL,
  quit date,
  CHECK (quit >= hired),
  FOREIGN KEY (store_id) REFERENCES store (id),
  FOREIGN KEY (boss_id) REFERENCES clerk (id)
);
CREATE TABLE product (
  id int PRIMARY KEY,
  name varchar(30) NOT NULL,
  kind varchar(10) NOT NULL CHECK (kind IN ('food', 'tool', 'toy')),
  price numeric(6, 2),
  weight float
);
CREATE TABLE sale (
  receipt int,
  line int,
  clerk_id int,
  product_id int NOT NULL,
  quantity int NOT NULL CHECK (quantity BETWEEN 1 AND 500),
  sold date,
  PRIMARY KEY (receipt, line),
  FOREIGN KEY (clerk_id) REFERENCES clerk (id),
  FOREIGN KEY (product_id) REFERENCES product (id)
);
CREATE TABLE visit (
  store_id int,
  guest varchar(20),
  minutes int
);
