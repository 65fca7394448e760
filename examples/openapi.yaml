openapi: 3.0.3
info: { title: Shop, version: "1" }
paths: {}
components:
  schemas:
    Order:
      type: object
      required: [id, status, items]
      properties:
        id: { type: string, format: uuid }
        status: { type: string, enum: [new, paid, shipped] }
        email: { type: string, format: email, nullable: true }
        items:
          type: array
          minItems: 1
          maxItems: 2
          items: { $ref: "#/components/schemas/Item" }
    Item:
      type: object
      required: [sku, quantity]
      properties:
        sku: { type: string, pattern: "^[A-Z]{3}-[0-9]{4}$" }
        quantity: { type: integer, minimum: 1, maximum: 5 }
