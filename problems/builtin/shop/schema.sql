CREATE TABLE customer (
  id          int PRIMARY KEY,
  name        varchar(40) NOT NULL,
  city        varchar(30),
  email       varchar(60) UNIQUE,
  joined      date NOT NULL,
  referred_by int REFERENCES customer
);

CREATE TABLE product (
  id       int PRIMARY KEY,
  name     varchar(40) NOT NULL UNIQUE,
  category varchar(20) NOT NULL,
  price    numeric(7,2) NOT NULL CHECK (price > 0),
  stock    int NOT NULL CHECK (stock >= 0)
);

CREATE TABLE orders (
  id          int PRIMARY KEY,
  customer_id int NOT NULL REFERENCES customer,
  placed      date NOT NULL,
  shipped     date CHECK (shipped >= placed),
  coupon      varchar(20)
);

CREATE TABLE order_item (
  order_id   int REFERENCES orders,
  product_id int REFERENCES product,
  quantity   int NOT NULL CHECK (quantity > 0),
  PRIMARY KEY (order_id, product_id)
);

CREATE TABLE review (
  customer_id int REFERENCES customer,
  product_id  int REFERENCES product,
  stars       int NOT NULL CHECK (stars BETWEEN 1 AND 5),
  remark      varchar(80),
  PRIMARY KEY (customer_id, product_id)
);
