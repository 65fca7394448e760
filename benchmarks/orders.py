"""A nested order, for the peers that need a model. As a script, it prints the JSON Schema."""

import json
from datetime import datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field


class Address(BaseModel):
    street: str
    city: str
    postcode: str = Field(pattern=r"^[0-9]{5}$")


class Customer(BaseModel):
    name: str
    email: str
    address: Address


class Item(BaseModel):
    sku: str = Field(pattern=r"^[A-Z]{3}-[0-9]{4}$")
    quantity: int = Field(ge=1, le=10)
    price: float = Field(gt=0, le=500)


class Order(BaseModel):
    id: UUID
    created_at: datetime
    status: Literal["new", "paid", "shipped"]
    customer: Customer
    items: list[Item] = Field(min_length=1, max_length=4)
    note: str | None = None


if __name__ == "__main__":
    print(json.dumps(Order.model_json_schema()))
