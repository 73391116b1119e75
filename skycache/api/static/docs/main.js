// Swagger UI 5.36.0, from the npm package swagger-ui-dist, is in swagger_ui/ with its licence.

SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#manual",
  deepLinking: true,
  tryItOutEnabled: true,
  validatorUrl: null, // it would send the schema's address to swagger.io
});
