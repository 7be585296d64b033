import { create, createFileRegistry } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';

const file = create(FileDescriptorProtoSchema, {
  name: 'shop.proto',
  package: 'shop',
  syntax: 'proto3',
  messageType: [{ name: 'Empty' }],
  service: [
    {
      name: 'Shop',
      method: ['Success', 'Failure', 'Timeout'].map((name) => ({
        name,
        inputType: '.shop.Empty',
        outputType: '.shop.Empty',
      })),
    },
  ],
});

export const shopService = createFileRegistry(file, () => undefined).getService('shop.Shop');
